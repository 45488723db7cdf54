// Finds where in the driver a control request failed, which the driver itself may not tell.
#pragma once

#include <filesystem>
#include <optional>

#include "runner/vm/agent/driver_code.hpp"

namespace ovcam::vm::agent {

/// It does nothing on a kernel without CONFIG_KPROBE_EVENTS.
class RequestTracer {
 public:
  void begin(bool is_wanted);
  /// Logs the stack of the first one. The driver is still loaded.
  void report(const DriverCode& driver);

  /// The probe takes the place of its caller's frame in the stacks of other tasks. This ends it for
  /// good, and any thread may call it.
  static void disarm();

 private:
  /// From the first job that wants it.
  std::optional<std::filesystem::path> instance_;
  bool is_wanted_ = false;
};

}  // namespace ovcam::vm::agent
