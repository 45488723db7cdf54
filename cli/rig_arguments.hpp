// The arguments that every subcommand with a camera of its own shares.
#pragma once

#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "runner/rig_options.hpp"

namespace ovcam::cli {

/// In seconds, or with a unit. Throws InputError.
[[nodiscard]] scenario::Duration parse_time_option(const std::string& text);

/// The arguments of these names: SCENARIO, --scene, --seed, --cameras, --timeout, --listen,
/// --clock, --trace, --pcap and --vcd.
[[nodiscard]] std::vector<Argument> rig_arguments(runner::RigOptions& options,
                                                  const std::vector<std::string_view>& names);

// Each gives `others`, followed by its own.

/// --control, --control-token, --control-host and --scene-folder.
[[nodiscard]] std::vector<Argument> with_control_arguments(runner::ControlOptions& options,
                                                           std::vector<Argument> others);
[[nodiscard]] std::vector<Argument> with_dialect_argument(runner::SerialOptions& options,
                                                          std::vector<Argument> others);
/// --dialect, and those that say where the line is served.
[[nodiscard]] std::vector<Argument> with_serial_arguments(runner::SerialOptions& options,
                                                          std::vector<Argument> others);

}  // namespace ovcam::cli
