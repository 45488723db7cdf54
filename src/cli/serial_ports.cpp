#include "cli/serial_ports.hpp"

#include <utility>

#include <fmt/core.h>

#include "emulator/ov528/firmware/dialects.hpp"
#include "emulator/ov528/serial_interface.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

void add_noted(std::vector<Argument>& all, Argument argument, std::optional<std::string>& given) {
  argument.take = [&given, name = argument.name, take = argument.take](const std::string& text) {
    given = name;
    take(text);
  };
  all.push_back(std::move(argument));
}

}  // namespace

std::vector<Argument> SerialOptions::dialect_after(std::vector<Argument> others) {
  const auto names = emulator::ov528::dialect_names();
  add_noted(others,
            {"--dialect",
             "NAME",
             "The serial module, in place of the scenario's (c328)",
             store(dialect),
             {names.begin(), names.end()}},
            given);
  return others;
}

std::vector<Argument> SerialOptions::arguments_after(std::vector<Argument> others) {
  constexpr int slowest = 300;
  const std::vector<Argument> own = {
      {"--first-package-id", "0|1", "The ID of the first package, in place of the dialect's",
       store_number(first_package_id, 0, 1)},
      {"--link", "PATH", "Keep a symbolic link to the pseudo-terminal here", store(link)},
      {"--listen", "[ADDR:]PORT",
       "Serve the line on TCP (127.0.0.1), not on a pseudo-terminal; port 0 picks a free one",
       [this](const std::string& text) {
         const bool bare = text.find_first_not_of("0123456789") == std::string::npos;
         listen = Address::parse(bare ? Address().host + ':' + text : text);
       }},
      {"--bus",
       "BUS",
       "With --listen: the chip's interface (rs232)",
       [this](const std::string& name) {
         bus = name == "4-wire" ? serial::Bus::four_wire : serial::Bus::rs232;
       },
       {"rs232", "4-wire"}},
      {"--baud", "N",
       "The rate of a host that sets none (115200), or the clock of the 4-wire bus (2000000)",
       store_number(baud, slowest, emulator::ov528::undivided_baud)},
  };
  others = dialect_after(std::move(others));
  for (const Argument& argument : own) {
    add_noted(others, argument, given);
  }
  return others;
}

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

}  // namespace ovcam::cli
