#include "runner/hunt/sweep.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/hunt/finding.hpp"

namespace ovcam::hunt {
namespace {

std::string behaviour_in(const Trial& trial, const SweepCase& one, const RunShape& clean) {
  using enum runner::FailureKind;
  // The worst comes first.
  constexpr std::pair<runner::FailureKind, const char*> words[] = {
      {crash, "crashed"},
      {corruption, "corrupted memory"},
      {hang, "hung"},
      {leak, "leaked"},
      {warning, "made the kernel warn"},
      {swallowed_error, "swallowed it"},
      {no_recovery, "did not recover"},
      {command_failed, "the command failed"}};
  const std::vector<Symptom> symptoms = symptoms_of(trial);
  for (const auto& [kind, word] : words) {
    for (const Symptom& symptom : symptoms) {
      if (symptom.failure.kind == kind) {
        return word;
      }
    }
  }
  if (trial.struck_names.empty()) {
    return "not reached";
  }
  if (trial.had_failed_call || (!trial.had_device && !one.unplugs)) {
    return "reported the error";
  }
  if (one.unplugs) {
    return trial.shape.frames > 0 ? "took the camera again" : "lost the camera";
  }
  return trial.shape.requests() > clean.requests() ? "retried and recovered" : "went on unharmed";
}

/// The first few, and how many more there are.
std::string abridged(std::vector<std::string> items, std::size_t most) {
  const std::size_t left_out = items.size() > most + 1 ? items.size() - most : 0;
  items.resize(items.size() - left_out);
  return fmt::format("{}{}", fmt::join(items, ", "),
                     left_out > 0 ? fmt::format(", {} more", left_out) : "");
}

/// Such as "3-7" and "12".
std::vector<std::string> ranges_of(const std::vector<std::int64_t>& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) {
      ++last;
    }
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return ranges;
}

}  // namespace

std::vector<SweepCase> sweep_cases(const RunShape& clean, const SweepRows& done, std::size_t shard,
                                   std::size_t shards) {
  std::vector<SweepCase> cases;
  for (const RequestPhase& phase : clean.phases) {
    for (std::int64_t request = phase.first; request <= phase.last; ++request) {
      if (static_cast<std::size_t>(request - 1) % shards != shard - 1) {
        continue;
      }
      const SweepRow row = done.contains(request) ? done.at(request) : SweepRow();
      for (const bool unplugs : {false, true}) {
        if ((unplugs ? row.on_unplug : row.on_error).empty()) {
          cases.push_back({request, phase.name, unplugs});
        }
      }
    }
  }
  return cases;
}

scenario::Scenario sweep_scenario(scenario::Scenario base, const SweepCase& one) {
  base.timeline.push_back(
      {before_request(one.request),
       faults::FaultSpec{faults::find_fault(one.unplugs ? "unplug" : "control-error"), 1}});
  return base;
}

void record_sweep_case(const SweepCase& one, const Trial& trial, const RunShape& clean,
                       SweepRows& rows) {
  SweepRow& row = rows[one.request];
  row.phase = one.phase;
  (one.unplugs ? row.on_unplug : row.on_error) = behaviour_in(trial, one, clean);
  if (!one.unplugs && trial.struck_request) {
    row.request = *trial.struck_request;
  }
}

std::vector<std::vector<std::string>> sweep_table(const SweepRows& rows) {
  struct Group {
    const SweepRow* first;
    std::vector<std::int64_t> numbers;
    std::vector<std::string> targets;
  };
  std::vector<Group> groups;
  for (const auto& [number, row] : rows) {
    const SweepRow* own = &row;
    auto group = std::ranges::find_if(groups, [own](const Group& other) {
      return std::tie(other.first->phase, other.first->on_error, other.first->on_unplug) ==
             std::tie(own->phase, own->on_error, own->on_unplug);
    });
    group = group == groups.end() ? groups.insert(group, {own}) : group;
    group->numbers.push_back(number);
    const std::string& target = row.request.target.empty() ? row.request.name : row.request.target;
    if (!target.empty() && std::ranges::count(group->targets, target) == 0) {
      group->targets.push_back(target);
    }
  }
  std::vector<std::vector<std::string>> table = {
      {"Phase", "Count", "Requests", "Registers", "On an error", "On an unplug"}};
  for (const auto& [first, numbers, targets] : groups) {
    table.push_back({first->phase, std::to_string(numbers.size()), abridged(ranges_of(numbers), 2),
                     abridged(targets, 2), first->on_error, first->on_unplug});
  }
  return table;
}

}  // namespace ovcam::hunt
