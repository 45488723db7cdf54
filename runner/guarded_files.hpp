// Tells a FileGuard which files a run reads and writes.
#pragma once

#include <string>
#include <vector>

#include "runner/rig_options.hpp"
#include "support/file_guard.hpp"

namespace ovcam::runner {

/// The scenario's own file, and those of all its scenes and layers.
void guard_scenario(FileGuard& guard, const scenario::Scenario& scenario);

void guard_recordings(FileGuard& guard, const std::optional<std::filesystem::path>& pcap,
                      const std::optional<std::filesystem::path>& vcd);

/// Checks a scenario's files against the trace, the packet capture, the waveform and the link to a
/// serial port. A command that has more files adds them to the result.
FileGuard guard_rig(const scenario::Scenario& scenario, const RigOptions& options);

/// The program that the command runs, if there is a command.
void guard_command(FileGuard& guard, const std::vector<std::string>& command);

}  // namespace ovcam::runner
