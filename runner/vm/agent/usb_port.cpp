#include "runner/vm/agent/usb_port.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {

std::string UsbPort::device_name() const {
  return fmt::format("{}-{}", text_after(hub, "usb"), hub_port);
}

std::filesystem::path UsbPort::device_folder() const {
  return std::filesystem::path(usb_devices) / device_name();
}

void wait_for_hub(const std::string& hub) {
  // Reading this file takes the lock that the hub's thread holds while it works.
  std::ignore = read_text(std::filesystem::path(usb_devices) / hub / "bConfigurationValue");
}

bool has_usb_devices() {
  return std::ranges::any_of(entries_of(usb_devices), [](const std::filesystem::path& path) {
    const std::string name = path.filename();
    return has_text(name, "-") && !has_text(name, ":");
  });
}

bool is_bus_empty() {
  // The second look finds a device that a hub was still adding.
  if (has_usb_devices()) {
    return false;
  }
  for (const std::filesystem::path& hub : entries_of(usb_devices, "usb")) {
    wait_for_hub(hub.filename());
  }
  return !has_usb_devices();
}

}  // namespace ovcam::vm::agent
