#include "runner/hunt/refinement.hpp"

#include "runner/hunt/scenario_text.hpp"
#include "runner/hunt/shrinker.hpp"

namespace ovcam::hunt {
namespace {

/// Runs the scenarios of findings, and counts each run in its finding.
class Rerunner {
 public:
  explicit Rerunner(const Refinement& how) : how_(how) {}

  bool shows(Finding& finding, bool is_patient) {
    Trial trial = how_.run(finding.scenario, is_patient);
    ++finding.tries;
    std::optional<Symptom> symptom = how_.look(trial);
    if (symptom) {
      ++finding.reproduced;
      finding.symptom = std::move(*symptom);
      finding.log = std::move(trial.kernel_log);
      struck_ = std::move(trial.struck);
    }
    return symptom.has_value();
  }

  bool shows_within(Finding& finding, int attempts) {
    while (attempts-- > 0) {
      if (shows(finding, false)) {
        return true;
      }
    }
    return false;
  }

  /// Gives the finding that scenario, if it shows there.
  bool moves_to(const scenario::Scenario& scenario, Finding& finding, int attempts) {
    Finding candidate = finding;
    candidate.scenario = scenario;
    candidate.tries = candidate.reproduced = 0;
    if (!shows_within(candidate, attempts)) {
      return false;
    }
    finding = std::move(candidate);
    return true;
  }

  /// The other faults of a case can make a race rare that one of them alone shows often.
  bool moves_to_one_entry(Finding& finding) {
    const scenario::Scenario whole = finding.scenario;
    for (std::size_t at = 0; whole.timeline.size() > 1 && at < whole.timeline.size(); ++at) {
      scenario::Scenario part = whole;
      part.timeline = {whole.timeline[at]};
      if (const auto valid = as_read(part); valid && moves_to(*valid, finding, 2)) {
        return true;
      }
    }
    return false;
  }

  /// Those entries that struck when it last showed. Where its signature names faults, the others
  /// came too late to matter.
  [[nodiscard]] std::vector<bool> entries_that_matter(const Finding& finding) const {
    std::vector<bool> matters = struck_;
    const std::set<std::string>& causes = finding.symptom.causes;
    for (std::size_t at = 0; at < matters.size() && !causes.empty(); ++at) {
      const auto* fault = std::get_if<faults::FaultSpec>(&finding.scenario.timeline[at].action);
      matters[at] = fault != nullptr && causes.contains(std::string(fault->type->name));
    }
    return matters;
  }

 private:
  const Refinement& how_;
  std::vector<bool> struck_;
};

}  // namespace

Finding refine(Finding finding, const Refinement& how) {
  // A step that is only slow looks like a hang, so the result needs a patient run, which is long.
  const bool is_hang = finding.symptom.failure.kind == runner::FailureKind::hang;
  const int most_attempts = finding.symptom.is_grave() ? 4 : 2;
  Rerunner runs(how);
  if (runs.shows_within(finding, most_attempts) ||
      (finding.symptom.is_grave() && runs.moves_to_one_entry(finding))) {
    // A race gets more chances before a smaller scenario is taken not to show it.
    const int attempts = finding.reproduced == finding.tries ? 1 : most_attempts - 1;
    Finding smaller = finding;
    const auto still_fails = [&](const scenario::Scenario& scenario) {
      const bool fails = runs.moves_to(scenario, smaller, attempts);
      if (fails && !is_hang) {
        how.keep(smaller);
      }
      return fails;
    };
    std::ignore =
        shrink(finding.scenario, {still_fails, runs.entries_that_matter(finding), how.budget});
    while (!is_hang && smaller.tries < most_attempts) {
      runs.shows(smaller, false);
    }
    if (!is_hang || runs.shows(smaller, true)) {
      finding = std::move(smaller);
    }
  }
  finding.is_shrunk = true;
  return finding;
}

}  // namespace ovcam::hunt
