// Fails each control request of a clean run in turn, and unplugs at each.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "runner/hunt/trial.hpp"

namespace ovcam::hunt {

struct SweepCase {
  /// From 1.
  std::int64_t request = 1;
  std::string phase;
  bool unplugs = false;
};

struct SweepRow {
  std::string phase;
  StruckRequest request;
  /// What the driver did, such as "reported the error". Empty until that case has run.
  std::string on_error;
  std::string on_unplug;
};
/// By the request's number.
using SweepRows = std::map<std::int64_t, SweepRow>;

/// Those of this shard that `done` lacks.
[[nodiscard]] std::vector<SweepCase> sweep_cases(const RunShape& clean, const SweepRows& done,
                                                 std::size_t shard, std::size_t shards);
[[nodiscard]] scenario::Scenario sweep_scenario(scenario::Scenario base, const SweepCase& one);
void record_sweep_case(const SweepCase& one, const Trial& trial, const RunShape& clean,
                       SweepRows& rows);

/// A heading, and then a line for all the requests of a phase that the driver handles alike.
[[nodiscard]] std::vector<std::vector<std::string>> sweep_table(const SweepRows& rows);

}  // namespace ovcam::hunt
