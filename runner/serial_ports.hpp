// Where serial cameras are served.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "protocol/address.hpp"
#include "protocol/serial/device.hpp"
#include "protocol/serial/port.hpp"

namespace ovcam::runner {

struct SerialOptions {
  // These override the scenario.
  std::optional<std::string> dialect;
  std::optional<int> first_package_id;
  std::optional<serial::Duration> latency_timer;

  std::optional<std::filesystem::path> link;
  /// In place of a pseudo-terminal.
  std::optional<Address> listen;
  serial::Bus bus = serial::Bus::rs232;
  std::optional<int> baud;

  /// The last of them that was given, for messages.
  std::optional<std::string> given;

  // These throw InputError.

  [[nodiscard]] serial::Wiring wiring(bool paced) const;
  /// After the first, links end in -2, -3 and so on, and a TCP port other than 0 counts up.
  [[nodiscard]] std::vector<std::unique_ptr<serial::Port>> open_ports(int count) const;
};

}  // namespace ovcam::runner
