// What has come of a fault entry.
#pragma once

#include <cstdint>

#include "faults/catalogue.hpp"

namespace ovcam::camera {

struct FaultReport {
  const faults::FaultType* type = nullptr;
  /// 0 for a live entry.
  int line = 0;
  bool started = false;
  bool active = false;
  /// In the fault's unit.
  std::int64_t strikes = 0;
};

}  // namespace ovcam::camera
