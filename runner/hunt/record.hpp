// All that a hunt has done so far: what its reports show, and what a resumed hunt starts from.
#pragma once

#include <cstdint>
#include <list>
#include <string>
#include <vector>

#include "runner/hunt/finding.hpp"
#include "runner/hunt/search.hpp"
#include "runner/hunt/sweep.hpp"
#include "runner/vm/coverage.hpp"

namespace ovcam::hunt {

/// What is hunted in.
struct Subject {
  std::string kernel;
  std::vector<std::string> driver;
  /// Those of `ovcam vm` that give the same guest.
  std::vector<std::string> options;
  std::vector<std::string> command;
  /// Of the kernel, the driver's code, the command and the starting scenario.
  std::string digest;
};

struct Record {
  static constexpr std::size_t most_findings = 200;

  Subject subject;
  /// The scenarios that were new, and the further runs that findings took.
  std::int64_t cases = 0;
  std::int64_t reruns = 0;
  double seconds = 0;
  /// Why the hunt could not do its work, or nothing.
  std::string error;
  std::list<Finding> findings;
  SweepRows sweep;
  SearchMemory search;
  vm::Coverage coverage;

  /// Null if the symptom is new.
  [[nodiscard]] Finding* finding_for(const Symptom& symptom);
  /// Gives it a name that no other has.
  Finding& add(Finding finding);
  /// Removes the others that this one explains, and counts their hits as its own.
  void absorb_into(Finding& finding);
  /// Adds another shard's cases and findings. Throws InputError if that hunted in something else.
  void merge(Record other, const std::string& origin);
};

}  // namespace ovcam::hunt
