// This program as the guest's first process. It attaches the cameras, shows the host that the
// kernel is alive, and checks what the driver leaves behind. scripts/jobs.sh tells it when.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ovcam::vm::agent {

/// The first argument with which scripts/init.sh starts it. It is no subcommand for users.
inline constexpr std::string_view first_argument = "--guest-agent";

/// `arguments` are the heartbeat's port, then the driver's modules in the order in which they can
/// be unloaded. Throws InputError anywhere but in a guest.
[[noreturn]] void run(const std::vector<std::string>& arguments);

}  // namespace ovcam::vm::agent
