// What came of each scenario in an earlier run, so that only what is worse fails the next.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "runner/verdict/verdict.hpp"

namespace ovcam::runner {

struct Baseline {
  struct Entry {
    Grade grade = Grade::clean;
    /// Each as title_of() gives it.
    std::set<std::string> failures;
    /// What only some runs show. It is no worse when it comes, and no better when it does not.
    std::set<Grade> rare_grades;
    std::set<std::string> rare_failures;
    bool operator==(const Entry&) const = default;
  };

  /// Moves the failures that it holds to `known_failures`, adds one if the outcome is worse, and
  /// notes what is better or new.
  void apply(Verdict& verdict) const;

  /// Replaces the case's entry, but for what is rare in it. A case that was not tested is left out.
  void record(const Verdict& verdict);

  /// By the printable name of the case.
  std::map<std::string, Entry> entries;
};

}  // namespace ovcam::runner
