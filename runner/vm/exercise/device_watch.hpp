// Follows a video device as its camera or its driver comes and goes.
#pragma once

#include <filesystem>

#include <sys/types.h>

#include "runner/vm/exercise/host_link.hpp"

namespace ovcam::vm {

class DeviceWatch {
 public:
  DeviceWatch(std::filesystem::path device, HostLink& host);

  [[nodiscard]] const std::filesystem::path& path() const { return device_; }
  /// A camera that is plugged in again has a new node of the same name. 0 if there is none.
  [[nodiscard]] ino_t node() const;

  /// Waits for a node, for as long as one may yet come.
  [[nodiscard]] bool appears();
  /// After a stream that failed: whether the camera was going away, and the kernel slow to notice.
  [[nodiscard]] bool loses(ino_t old_node);

 private:
  /// The kernel is done with the camera, and no driver has taken it.
  [[nodiscard]] bool has_no_driver(const CameraState& state) const;

  std::filesystem::path device_;
  HostLink& host_;
};

}  // namespace ovcam::vm
