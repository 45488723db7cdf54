// Holds a run against its scenario's `expect`.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "scenario/player.hpp"
#include "scenario/scenario.hpp"
#include "scenario/verdict/verdict.hpp"

namespace ovcam::scenario {

/// Every camera must meet the expectations. Without a `kernel_log`, expecting one is a failure.
[[nodiscard]] Verdict judge(const Scenario& scenario,
                            std::span<const std::unique_ptr<Player>> players,
                            std::optional<std::string_view> kernel_log = std::nullopt);

/// For a command that gives a verdict but has no kernel: throws InputError if the scenario
/// expects anything of the kernel's log.
void refuse_kernel_log(const Scenario& scenario);

/// Why a pattern of `kernel_log` is not a regular expression. Empty if it is one.
[[nodiscard]] std::string pattern_problem(const std::string& pattern);

}  // namespace ovcam::scenario
