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

/// "camera 1-2: ", or nothing if there is only one.
[[nodiscard]] std::string camera_prefix(const camera::Camera& camera);

/// True if the scenario's `expect` says how many mistakes a driver may make.
[[nodiscard]] bool expects_mistakes(const scenario::Scenario& scenario);
/// Adds a note for each of the first mistakes, unless the scenario judges them.
void note_mistakes(const camera::Camera& camera, Verdict& verdict);

/// For a command that gives a verdict but has no kernel: throws InputError if the scenario
/// expects anything of the kernel's log.
void refuse_kernel_log(const scenario::Scenario& scenario);

/// For a run with the user's own command: adds what the scenario asks of the exercise in vain.
void note_no_exercise(const scenario::Scenario& scenario, Verdict& verdict);

}  // namespace ovcam::runner
