// Which host controller a scenario gets, and what that one cannot give it.
#pragma once

#include "runner/verdict/verdict.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/exercise/record.hpp"
#include "runner/vm/kernel/kernel.hpp"

namespace ovcam::vm {

/// Throws InputError if the cameras or the clock do not fit the one that the plan asks for.
[[nodiscard]] const Controller& controller_for(const Plan& plan,
                                               const scenario::Scenario& scenario);

/// Throws InputError if the kernel was built with too few ports for it.
void check_ports(const Controller& controller, const Kernel& kernel, int cameras);

/// Those of the scenario that can run on it.
[[nodiscard]] std::set<scenario::Routine> routines_on(const Controller& controller,
                                                      const scenario::Scenario& scenario);

/// QEMU's controllers lose packets when the guest is late. This takes out of the record what that
/// can explain, and returns the notes that say so.
[[nodiscard]] std::vector<std::string> discount_losses(const Controller& controller,
                                                       bool qemu_dropped_packets,
                                                       std::span<StreamRecord> streams);

/// Adds a note for what happens otherwise than the scenario says, and a failure for what cannot.
void note_transport_limits(const Controller& controller, const Plan& plan,
                           const scenario::Scenario& scenario, runner::Verdict& verdict);

}  // namespace ovcam::vm
