// The ports of the guest's root hubs, whichever controller they belong to.
#pragma once

#include <filesystem>
#include <string>

namespace ovcam::vm::agent {

inline constexpr const char* usb_devices = "/sys/bus/usb/devices";

struct UsbPort {
  /// The root hub, such as "usb1", and the port on it, from 1.
  std::string hub;
  int hub_port = 0;

  /// What the kernel calls a device on it, such as "1-1".
  [[nodiscard]] std::string device_name() const;
  [[nodiscard]] std::filesystem::path device_folder() const;
};

/// Returns once the hub is not in the middle of adding or removing a device.
void wait_for_hub(const std::string& hub);

/// Whether there is any USB device but the root hubs.
[[nodiscard]] bool has_usb_devices();
/// There is none, and no hub is still removing one.
[[nodiscard]] bool is_bus_empty();

}  // namespace ovcam::vm::agent
