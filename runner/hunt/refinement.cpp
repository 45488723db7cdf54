#include "runner/hunt/refinement.hpp"

#include "runner/hunt/scenario_text.hpp"
#include "runner/hunt/shrinker.hpp"

namespace ovcam::hunt {

Finding refine(Finding finding, const Refinement& how) {
  // A step that is only slow looks like a hang, so the result needs a patient run, which is long.
  const bool is_hang = finding.symptom.failure.kind == runner::FailureKind::hang;
  const int most_attempts = finding.symptom.is_grave() ? 4 : 2;
  std::vector<bool> struck;
  const auto shows = [&](Finding& one, bool is_patient) {
    Trial trial = how.run(one.scenario, is_patient);
    ++one.tries;
    std::optional<Symptom> symptom = how.look(trial);
    if (symptom) {
      ++one.reproduced;
      one.symptom = std::move(*symptom);
      one.log = std::move(trial.kernel_log);
      struck = std::move(trial.struck);
    }
    return symptom.has_value();
  };
  const auto shows_within = [&](Finding& one, int attempts) {
    while (attempts-- > 0) {
      if (shows(one, false)) {
        return true;
      }
    }
    return false;
  };

  // The other faults of a case can make a race rare that one of them alone shows often.
  const auto shows_with_one_entry = [&] {
    const std::vector<scenario::Entry> entries = finding.scenario.timeline;
    for (std::size_t at = 0; entries.size() > 1 && at < entries.size(); ++at) {
      Finding part = finding;
      part.scenario.timeline = {entries[at]};
      part.tries = part.reproduced = 0;
      if (std::optional<scenario::Scenario> valid = as_read(part.scenario)) {
        part.scenario = std::move(*valid);
        if (shows_within(part, 2)) {
          finding = std::move(part);
          return true;
        }
      }
    }
    return false;
  };

  if (shows_within(finding, most_attempts) ||
      (finding.symptom.is_grave() && shows_with_one_entry())) {
    // A race gets more chances before a smaller scenario is taken not to show it.
    const int attempts = finding.reproduced == finding.tries ? 1 : most_attempts - 1;
    Finding smaller = finding;
    const auto still_fails = [&](const scenario::Scenario& scenario) {
      Finding candidate = smaller;
      candidate.scenario = scenario;
      candidate.tries = candidate.reproduced = 0;
      if (!shows_within(candidate, attempts)) {
        return false;
      }
      smaller = std::move(candidate);
      if (!is_hang) {
        how.keep(smaller);
      }
      return true;
    };
    // Where the signature names its faults, the others came too late to matter.
    const std::set<std::string>& causes = finding.symptom.causes;
    for (std::size_t at = 0; at < struck.size() && !causes.empty(); ++at) {
      const auto* fault = std::get_if<faults::FaultSpec>(&finding.scenario.timeline[at].action);
      struck[at] = fault != nullptr && causes.contains(std::string(fault->type->name));
    }
    std::ignore = shrink(finding.scenario, {still_fails, struck, how.budget});
    const std::int64_t tries = is_hang ? smaller.tries : finding.symptom.is_grave() ? 4 : 2;
    while (smaller.tries < tries) {
      shows(smaller, false);
    }
    if (!is_hang || shows(smaller, true)) {
      finding = std::move(smaller);
    }
  }
  finding.is_shrunk = true;
  return finding;
}

}  // namespace ovcam::hunt
