// Which cameras a rig has, where it serves them, and what it records.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "protocol/address.hpp"
#include "protocol/wall_clock.hpp"
#include "runner/control_port.hpp"
#include "runner/serial_ports.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::runner {

struct RigOptions {
  /// The cameras that the subcommand can work with.
  enum class Takes { usb, serial, either } takes = Takes::usb;

  std::optional<std::filesystem::path> scenario_file;
  // Each of these overrides the scenario.
  std::optional<std::string> bridge;
  std::optional<std::string> scene;
  std::optional<std::uint64_t> seed;
  std::optional<int> cameras;
  std::optional<scenario::Duration> timeout;

  /// A free port on loopback.
  Address listen;
  std::optional<Address> usbredir;
  /// USB cameras get no server, since their host is in this process.
  bool in_process = false;
  Pace pace = Pace::paced;
  /// Stream time against wall time.
  std::optional<double> speed;
  std::optional<std::filesystem::path> trace;
  std::optional<std::filesystem::path> pcap;
  std::optional<std::filesystem::path> vcd;
  ControlOptions control;
  SerialOptions serial;

  /// The scenario, or the default one, with the overrides. Throws InputError.
  [[nodiscard]] scenario::Scenario load_scenario() const;

  /// The wall time that a command gets. Zero is no limit.
  [[nodiscard]] scenario::Duration time_limit(const scenario::Scenario& scenario) const;
};

}  // namespace ovcam::runner
