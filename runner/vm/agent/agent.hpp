// This program as the guest's first process. It takes the host's jobs, and for each attaches the
// cameras, loads the driver, runs the command and checks what the driver has left behind.
#pragma once

#include <string_view>

#include "runner/vm/agent/command.hpp"

namespace ovcam::vm::agent {

/// The first argument with which the guest's /init starts it. It is no subcommand for users.
inline constexpr std::string_view first_argument = "--guest-agent";

/// Throws InputError anywhere but in a guest.
[[noreturn]] void run(ProgramEntry program);

}  // namespace ovcam::vm::agent
