// The USB host controllers that a guest can have.
#pragma once

#include <array>
#include <string_view>

namespace ovcam::vm {

struct Controller {
  /// As --controller spells it.
  std::string_view name;
  /// Linux's driver, and the option that builds it.
  std::string_view module;
  std::string_view option;
  /// With its properties. USB/IP needs none.
  std::string_view qemu_device;
  /// 0 if the kernel's configuration decides.
  int ports = 0;
  bool has_high_speed = true;

  [[nodiscard]] bool is_usbip() const { return qemu_device.empty(); }
};

/// The default comes first.
inline constexpr auto controllers = std::to_array<Controller>({
    {"usbip", "vhci_hcd", "CONFIG_USBIP_VHCI_HCD"},
    {"uhci", "uhci_hcd", "CONFIG_USB_UHCI_HCD", "piix3-usb-uhci", 2, false},
    {"ohci", "ohci_pci", "CONFIG_USB_OHCI_HCD_PCI", "pci-ohci,num-ports=15", 15, false},
    {"xhci", "xhci_pci", "CONFIG_USB_XHCI_PCI", "qemu-xhci,p2=15,p3=1", 15},
});

}  // namespace ovcam::vm
