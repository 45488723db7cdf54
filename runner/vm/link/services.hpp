// What the guest can reach through the tunnel, and where its programs find that.
#pragma once

#include <cstdint>
#include <string_view>

namespace ovcam::vm {

/// The guest has no network card. This address is on its loopback, where the agent listens.
inline constexpr const char* camera_address = "10.0.2.100";
inline constexpr std::uint16_t camera_port = 3240;
inline constexpr std::uint16_t control_port = 3241;
/// In the abstract namespace.
inline constexpr std::string_view exercise_socket = "ovcam-exercise";

namespace service {

inline constexpr std::string_view usbip = "usbip";
inline constexpr std::string_view control = "control";
/// See exercise/messages.hpp.
inline constexpr std::string_view exercise = "exercise";
/// With a camera's index after it. That camera is plugged into QEMU's host controller for as long
/// as the connection lasts.
inline constexpr std::string_view cable = "cable ";
/// Takes one message with the GuestFiles of gcov, and then closes.
inline constexpr std::string_view coverage = "coverage";

}  // namespace service
}  // namespace ovcam::vm
