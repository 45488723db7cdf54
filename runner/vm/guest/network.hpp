// The guest's closed network.
#pragma once

namespace ovcam::vm {

/// Where the guest finds the cameras: the only address that it can reach.
inline constexpr const char* camera_address = "10.0.2.100";
inline constexpr int camera_port = 3240;

}  // namespace ovcam::vm
