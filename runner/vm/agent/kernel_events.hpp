// What the guest's kernel announces: devices that come and go, and the lines of its log.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent {

/// A socket that never blocks, with a message for each device that comes or goes. It is closed if
/// the kernel has none.
[[nodiscard]] FileDescriptor open_device_events();

/// It hears what happens from its construction on.
class KernelEvents {
 public:
  KernelEvents();

  /// Tests the condition after each event. False if the limit came first.
  bool wait_until(const std::function<bool()>& condition,
                  std::optional<std::chrono::milliseconds> limit = std::nullopt);

  /// They take the kernel's memory until they are read.
  void discard_device_events() const;

  /// The lines that were logged as a warning or worse.
  [[nodiscard]] const std::vector<std::string>& warnings();

 private:
  FileDescriptor devices_;
  FileDescriptor log_;
  std::vector<std::string> warnings_;
};

}  // namespace ovcam::vm::agent
