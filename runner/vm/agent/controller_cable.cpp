#include "runner/vm/agent/controller_cable.hpp"

#include <fmt/format.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/services.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

/// The controller's hub for USB 2. The kernel may have vhci-hcd's too, which are on no PCI bus.
std::string controller_hub() {
  constexpr std::uint64_t high_speed = 480;
  for (const std::filesystem::path& hub : entries_of(usb_devices, "usb")) {
    if (is_present(hub / "../vendor") && number_in(read_text(hub / "speed")) <= high_speed) {
      return hub.filename();
    }
  }
  give_up("lacks a driver for the host controller");
}

}  // namespace

ControllerCable::ControllerCable(std::string busid, std::size_t index, Tunnel& tunnel)
    : Cable(std::move(busid)) {
  auto [ours, tunnels] = socket_pair();
  connection_ = std::move(ours);
  note_attached({controller_hub(), static_cast<int>(index) + 1});
  tunnel.open(fmt::format("{}{}", service::cable, index), {std::move(tunnels)});
}

}  // namespace ovcam::vm::agent
