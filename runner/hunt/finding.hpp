// A bug that a hunt has found, and when two failures are the same bug.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "runner/hunt/trial.hpp"

namespace ovcam::hunt {

/// A failure, with what tells it from others.
struct Symptom {
  /// Takes the signature apart. It may end with the faults that had struck.
  explicit Symptom(runner::Failure seen);

  /// `other` is the same bug. More faults may have struck beside the ones that cause it.
  [[nodiscard]] bool explains(const Symptom& other) const;
  /// The same, whichever faults have struck.
  [[nodiscard]] bool resembles(const Symptom& other) const;
  /// The kernel or the application broke, and not just a stream.
  [[nodiscard]] bool is_grave() const;

  runner::Failure failure;
  /// What the signature says of the bug itself.
  std::string core;
  /// Only where the signature cannot tell one bug from another without them.
  std::set<std::string> causes;
};

/// Those of a trial's failures that a hunt reports.
[[nodiscard]] std::vector<Symptom> symptoms_of(const Trial& trial);

struct Finding {
  Symptom symptom;
  /// For its files. It never changes.
  std::string name;
  scenario::Scenario scenario;
  /// The kernel's, from the last run of that scenario that showed it.
  std::string log;
  /// The runs of that scenario, and those that showed it.
  std::int64_t tries = 1;
  std::int64_t reproduced = 1;
  /// The hunt's cases that showed it, and those since its shrinking that had all of its faults.
  std::int64_t hits = 1;
  std::int64_t similar_cases = 1;
  bool is_shrunk = false;
  /// Into the hunt.
  double found_after_seconds = 0;
};

}  // namespace ovcam::hunt
