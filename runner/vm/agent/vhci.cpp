#include "runner/vm/agent/vhci.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>

#include <fmt/format.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

/// The first controller has the files of all.
constexpr std::string_view first_controller = "/sys/devices/platform/vhci_hcd.0";

/// A controller's hub for USB 2 and its hub for USB 3, in that order.
std::vector<std::string> root_hubs(int controller) {
  std::vector<std::string> hubs;
  for (const auto& entry :
       entries_of(fmt::format("/sys/devices/platform/vhci_hcd.{}", controller), "usb")) {
    if (const std::string name = entry.filename(); number_in(text_after(name, "usb")) != 0) {
      hubs.push_back(name);
    }
  }
  std::ranges::sort(hubs, {}, [](const std::string& name) { return number_in(name.substr(3)); });
  hubs.resize(2);
  return hubs;
}

/// usb_hcd_flush_endpoint() spins with interrupts off while the receiving thread holds a transfer
/// whose reply it is reading. So nothing but the tunnel may take the processor from that thread.
void raise_receiver(pid_t newest_before) {
  const pid_t newest = newest_task();
  for (pid_t task = newest >= newest_before ? newest_before + 1 : 1; task <= newest; ++task) {
    if (read_text(fmt::format("/proc/{}/comm", task)) == "vhci_rx\n") {
      bind_to_processor(task, 0);
      set_priority(task, Priority::vhci_receiver);
    }
  }
}

}  // namespace

std::vector<VhciPort> vhci_ports() {
  constexpr std::uint64_t free_state = 4;
  std::vector<VhciPort> ports;
  for (int controller = 0;; ++controller) {
    const std::string status = read_text(fmt::format(
        "{}/status{}", first_controller, controller == 0 ? "" : fmt::format(".{}", controller)));
    if (status.empty()) {
      return ports;
    }
    const std::vector<std::string> hubs = root_hubs(controller);
    int counts[2] = {};
    // After the heading, "hs  0000 004 ...": the hub's speed, the port and its state.
    for (const std::string_view line : fields_of(text_after(status, "\n"), "\n")) {
      const auto words = fields_of(line);
      const int hub = words.at(0) == "ss" ? 1 : 0;
      ports.push_back({{hubs[hub], ++counts[hub]},
                       static_cast<int>(number_in(words.at(1))),
                       hub == 1,
                       number_in(words.at(2)) != free_state});
    }
  }
}

VhciPort attach_socket(int socket, const usbip::DeviceRecord& device, std::size_t preferred) {
  std::vector<VhciPort> ports = vhci_ports();
  std::erase_if(ports, [](const VhciPort& port) { return port.super_speed; });
  for (std::size_t step = 0; step < ports.size(); ++step) {
    const VhciPort& port = ports[(preferred + step) % ports.size()];
    if (port.in_use) {
      continue;
    }
    const pid_t newest_before = newest_task();
    if (write_text(fmt::format("{}/attach", first_controller),
                   fmt::format("{} {} {} {}", port.number, socket, device.devid(), device.speed))) {
      raise_receiver(newest_before);
      return port;
    }
    if (errno != EBUSY) {
      throw std::runtime_error("vhci-hcd refused it: " + error_text(errno));
    }
  }
  throw std::runtime_error(fmt::format("all {} ports of vhci-hcd are in use", ports.size()));
}

void detach_ports() {
  for (const VhciPort& port : vhci_ports()) {
    if (port.in_use) {
      write_text(fmt::format("{}/detach", first_controller), std::to_string(port.number));
    }
  }
}

}  // namespace ovcam::vm::agent
