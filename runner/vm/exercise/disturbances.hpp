// What the routines do to a device that streams. A failed call throws std::system_error.
#pragma once

#include <filesystem>
#include <thread>
#include <vector>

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
  ConcurrentUsers(const std::filesystem::path& video_node, int streaming_file);
  ~ConcurrentUsers();

 private:
  std::vector<std::jthread> threads_;
};

}  // namespace ovcam::vm
