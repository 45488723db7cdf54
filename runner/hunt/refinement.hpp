// Turns a failure that was seen once into a small scenario that shows it, and counts how often.
#pragma once

#include <functional>
#include <optional>

#include "runner/hunt/finding.hpp"

namespace ovcam::hunt {

struct Refinement {
  /// It may throw, to end the refinement.
  std::function<Trial(const scenario::Scenario&, bool is_patient)> run;
  /// The failure that is being looked for, if the trial has it.
  std::function<std::optional<Symptom>(const Trial&)> look;
  /// Gets each improvement, so that none is lost if the refinement ends early.
  std::function<void(const Finding&)> keep;
  /// Of the shrinker's runs.
  int budget = 0;
};

/// The result `is_shrunk`, even if it never showed again.
[[nodiscard]] Finding refine(Finding finding, const Refinement& how);

}  // namespace ovcam::hunt
