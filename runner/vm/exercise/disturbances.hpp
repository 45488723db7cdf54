// What the routines do to a device that streams. A failed call throws std::system_error.
#pragma once

#include <cstdint>
#include <filesystem>
#include <thread>
#include <vector>

#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// The USB interface that a video node belongs to, as a folder of sysfs.
[[nodiscard]] std::filesystem::path interface_of(const std::filesystem::path& video_node);

/// Returns the folder of the driver that it had.
std::filesystem::path unbind_driver(const std::filesystem::path& interface);
/// It does nothing if the interface has gone or has a driver.
void bind_driver(const std::filesystem::path& driver, const std::filesystem::path& interface);
void reset_port(const std::filesystem::path& interface);
/// Runs every driver's suspend and resume, and does not wait in between.
void suspend_system();

/// While it lives, threads poll the streaming file without pause, and others open the device anew.
class ConcurrentUsers {
 public:
  /// `seed` decides between a few ways of running them, since each favours other races.
  ConcurrentUsers(const std::filesystem::path& video_node, int streaming_file, std::uint64_t seed);
  /// Unless they were stopped, the stream has failed. They go on for a moment, as they would in an
  /// application whose other threads have not heard of that yet.
  ~ConcurrentUsers();

  void stop();

 private:
  FileDescriptor usb_device_;
  std::vector<std::jthread> threads_;
};

}  // namespace ovcam::vm
