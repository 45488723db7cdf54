// The ports of vhci-hcd, the kernel's USB/IP host controller.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "protocol/usbip/codec.hpp"

namespace ovcam::vm::agent {

inline constexpr const char* usb_devices = "/sys/bus/usb/devices";

struct VhciPort {
  /// As `usbip port` shows it.
  int number = 0;
  /// The root hub, such as "usb1", and the port on it, from 1.
  std::string hub;
  int hub_port = 0;
  bool super_speed = false;
  bool in_use = false;

  /// What the kernel calls a device on it, such as "1-1".
  [[nodiscard]] std::string device_name() const;
  [[nodiscard]] std::filesystem::path device_folder() const;
};

/// As they are now.
[[nodiscard]] std::vector<VhciPort> vhci_ports();

/// Gives the kernel a socket on which `device` was imported. It takes the port with the index
/// `preferred` among those for USB 2, or else any free one. Throws std::runtime_error.
[[nodiscard]] VhciPort attach_socket(int socket, const usbip::DeviceRecord& device,
                                     std::size_t preferred);

/// Detaches every device, whoever attached it.
void detach_ports();

/// Returns once the hub is not in the middle of adding or removing a device.
void wait_for_hub(const VhciPort& port);

}  // namespace ovcam::vm::agent
