// Makes a failing scenario as small and as plain as it can be while it still fails.
#pragma once

#include <functional>
#include <vector>

#include "scenario/scenario.hpp"

namespace ovcam::hunt {

struct ShrinkOptions {
  /// Runs a scenario. It may throw, to end the shrinking.
  std::function<bool(const scenario::Scenario&)> still_fails;
  /// For each entry: whether it is a fault that may have mattered. The others go first.
  std::vector<bool> struck;
  /// Of calls to `still_fails`. The first go to what matters most: entries, then triggers and
  /// values.
  int budget = 0;
};

/// The last scenario for which `still_fails` was true, or else the given one.
[[nodiscard]] scenario::Scenario shrink(scenario::Scenario scenario, const ShrinkOptions& options);

}  // namespace ovcam::hunt
