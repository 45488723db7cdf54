// One field: what was settled at its VSYNC, and the picture that follows from it.
#pragma once

#include <cstdint>

#include "emulator/sensor/auto_control.hpp"
#include "emulator/sensor/scan.hpp"
#include "emulator/sensor/sensor.hpp"
#include "emulator/sensor/settings.hpp"

namespace ovcam::emulator::sensor {

struct Field {
  std::uint64_t number;
  Duration time;
  Settings settings;
  Scan scan;
  FieldTiming timing;
  Exposure exposure;
  Light light;

  /// Makes `picture` the window as it reaches the formatter. A null `scene` is a covered lens.
  void film(const Picture* scene, const Settings& calibration, const Options& options,
            Picture& picture) const;
};

}  // namespace ovcam::emulator::sensor
