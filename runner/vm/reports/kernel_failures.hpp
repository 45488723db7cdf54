// Turns the reports in a kernel's log into failures. All take its lines without time stamps.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runner/verdict/failure.hpp"
#include "runner/vm/reports/driver_symbols.hpp"

namespace ovcam::vm {

using LogLines = std::span<const std::string_view>;

/// The first few that differ, then any of the new `taints` that they do not explain.
[[nodiscard]] std::vector<runner::Failure> kernel_failures(LogLines log, std::uint64_t taints,
                                                           const DriverSymbols& symbols);

/// Adds to a time-out or a freeze the stacks that the kernel has printed on request, and to its
/// signature the driver's function in them.
void add_stacks(runner::Failure& failure, LogLines answer, const DriverSymbols& symbols);

/// The driver's function in the stack that follows the agent's `report`, and that stack as
/// evidence. Both are empty if there is none.
[[nodiscard]] std::pair<std::string, std::string> stack_after(std::string_view report, LogLines log,
                                                              const DriverSymbols& symbols);

}  // namespace ovcam::vm
