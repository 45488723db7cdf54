// What usbredir tells a guest of a device, beside its descriptors.
#pragma once

#include <usbredirproto.h>

#include "protocol/usb/device.hpp"

namespace ovcam::usbredir {

[[nodiscard]] usb_redir_device_connect_header connect_header(const usb::Descriptors& descriptors);

struct SelectionInfo {
  SelectionInfo(const usb::Descriptors& descriptors, const usb::Selection& selection);

  usb_redir_interface_info_header interfaces{};
  usb_redir_ep_info_header endpoints{};
};

/// The protocol has few, so the guest's controller decides which error number its driver sees.
[[nodiscard]] std::uint8_t status_code(usb::Status status);

}  // namespace ovcam::usbredir
