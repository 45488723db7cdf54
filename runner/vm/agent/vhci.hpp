// The ports of vhci-hcd, the kernel's USB/IP host controller.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "protocol/usbip/codec.hpp"
#include "runner/vm/agent/usb_port.hpp"

namespace ovcam::vm::agent {

struct VhciPort : UsbPort {
  /// As `usbip port` shows it.
  int number = 0;
  bool super_speed = false;
  bool in_use = false;
};

/// As they are now.
[[nodiscard]] std::vector<VhciPort> vhci_ports();

/// Gives the kernel a socket on which `device` was imported. It takes the port with the index
/// `preferred` among those for USB 2, or else any free one. Throws std::runtime_error.
[[nodiscard]] VhciPort attach_socket(int socket, const usbip::DeviceRecord& device,
                                     std::size_t preferred);

/// Detaches every device, whoever attached it.
void detach_ports();

}  // namespace ovcam::vm::agent
