// Holds a run against its scenario's `expect`.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "camera/camera.hpp"
#include "runner/verdict/verdict.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::runner {

/// Every camera must meet the expectations. Without a `kernel_log`, expecting one is a failure.
[[nodiscard]] Verdict judge(const scenario::Scenario& scenario,
                            std::span<const std::unique_ptr<camera::Camera>> cameras,
                            std::optional<std::string_view> kernel_log = std::nullopt);

/// For a command that gives a verdict but has no kernel: throws InputError if the scenario
/// expects anything of the kernel's log.
void refuse_kernel_log(const scenario::Scenario& scenario);

}  // namespace ovcam::runner
