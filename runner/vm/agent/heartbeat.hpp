// Shows the host that the guest's kernel still schedules tasks: see guest/freeze_detector.hpp.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ovcam::vm::agent {

/// Writes to the port from each processor in turn, for ever. When the host writes to it, this logs
/// the blocked tasks, and the stack of each task that is inside one of the `driver_modules`.
[[noreturn]] void send_heartbeats(const std::filesystem::path& port,
                                  const std::vector<std::string>& driver_modules);

}  // namespace ovcam::vm::agent
