// The case of `ovcam run`: a scenario's cameras served to one command on this machine.
#pragma once

#include <string>
#include <vector>

#include "runner/rig_options.hpp"
#include "runner/verdict/verdict.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::runner {

/// Throws InputError if the cameras cannot be served or the command cannot be started.
[[nodiscard]] Verdict run_command_case(scenario::Scenario scenario, const RigOptions& options,
                                       const std::vector<std::string>& command);

}  // namespace ovcam::runner
