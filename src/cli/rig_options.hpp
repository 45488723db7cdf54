// The arguments that every subcommand with a camera of its own shares.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cli/control_options.hpp"
#include "cli/serial_ports.hpp"
#include "protocol/address.hpp"
#include "protocol/usbip/pace.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::cli {

struct RigOptions {
  /// The cameras that the subcommand can work with.
  enum class Takes { usb, serial, either } takes = Takes::usb;

  std::optional<std::filesystem::path> scenario_file;
  // Each of these overrides the scenario.
  std::optional<std::string> scene;
  std::optional<std::uint64_t> seed;
  std::optional<int> cameras;
  std::optional<scenario::Duration> timeout;

  /// A free port on loopback.
  Address listen;
  usbip::Pace pace = usbip::Pace::paced;
  std::optional<std::filesystem::path> trace;
  std::optional<std::filesystem::path> pcap;
  std::optional<std::filesystem::path> vcd;
  // These have arguments of their own.
  ControlOptions control;
  SerialOptions serial;

  /// The arguments of these names, which fill the options above: SCENARIO, --scene, --seed,
  /// --cameras, --timeout, --listen, --clock, --trace, --pcap and --vcd.
  [[nodiscard]] std::vector<Argument> arguments(const std::vector<std::string_view>& names);

  /// The scenario, or the default one, with the overrides. Throws InputError.
  [[nodiscard]] scenario::Scenario load_scenario() const;

  /// The wall time that a command gets. Zero is no limit.
  [[nodiscard]] scenario::Duration time_limit(const scenario::Scenario& scenario) const;
};

}  // namespace ovcam::cli
