// One /dev/video* as sysfs describes it, and the names that udev would give it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ovcam::vm::agent {

inline constexpr const char* video_class = "/sys/class/video4linux";

struct VideoNode {
  /// What the kernel calls its USB device, such as "1-1". Empty if it has none.
  std::string usb_device;
  /// It is the first of its device's nodes. A webcam's second one carries metadata.
  bool captures = false;
  /// Under /dev/v4l/by-id and /dev/v4l/by-path.
  std::vector<std::filesystem::path> links;
};

/// `name` is such as "video0". It waits for a driver's probe to end.
[[nodiscard]] VideoNode describe_video_node(const std::string& name);

}  // namespace ovcam::vm::agent
