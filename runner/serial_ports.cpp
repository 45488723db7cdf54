#include "runner/serial_ports.hpp"

#include <utility>

#include <fmt/format.h>

#include "support/error.hpp"

namespace ovcam::runner {
serial::Wiring SerialOptions::wiring(bool paced) const {
  if (bus == serial::Bus::rs232) {
    return {bus, baud.value_or(serial::usual_baud), paced};
  }
  if (!listen) {
    throw InputError("a pseudo-terminal has no 4-wire bus; serve it on TCP, with --listen 0");
  }
  const int rate = baud.value_or(serial::fastest_four_wire_rate);
  if (rate < serial::slowest_four_wire_rate || rate > serial::fastest_four_wire_rate) {
    throw InputError(fmt::format("the 4-wire bus cannot run at {}; give --baud from {} to {}", rate,
                                 serial::slowest_four_wire_rate, serial::fastest_four_wire_rate));
  }
  return {bus, rate, paced};
}

std::vector<std::unique_ptr<serial::Port>> SerialOptions::open_ports(int count) const {
  if (listen && link) {
    throw InputError("--listen makes no pseudo-terminal for --link to name; give one of them");
  }
  if (listen && listen->port + count - 1 > 0xffff) {
    throw InputError(fmt::format("{} cameras need as many ports from {} up; give a lower one",
                                 count, listen->port));
  }
  std::vector<std::unique_ptr<serial::Port>> ports;
  for (int index = 0; index < count; ++index) {
    if (listen) {
      Address address = *listen;
      address.port += address.port != 0 ? index : 0;
      ports.push_back(serial::open_tcp_port(listen_on(address, "--listen")));
    } else {
      std::optional<std::filesystem::path> own_link = link;
      if (link && index > 0) {
        *own_link += fmt::format("-{}", index + 1);
      }
      ports.push_back(serial::open_terminal(own_link, baud.value_or(serial::usual_baud)));
    }
  }
  return ports;
}

}  // namespace ovcam::runner
