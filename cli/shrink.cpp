// ovcam shrink: makes a failing scenario as small as it can be.
#include <iostream>

#include <fmt/format.h>

#include "cli/guest_arguments.hpp"
#include "runner/guarded_files.hpp"
#include "runner/hunt/guest_trials.hpp"
#include "runner/hunt/refinement.hpp"
#include "runner/hunt/report/summary.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "runner/verdict/report.hpp"
#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/output_file.hpp"

namespace ovcam::cli {
namespace {

class ShrinkCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return guest_.arguments(
        {{.name = "SCENARIO",
          .help = "A scenario that fails under `ovcam vm`",
          .take = store(guest_.plan.rig.scenario_file),
          .required = true},
         {.name = "-o,--output",
          .value_name = "FILE",
          .help = "Where to write the smallest scenario that fails in the same way",
          .take = store(output_),
          .required = true},
         {"--runs", "N", "The most scenarios to try. Default: 200",
          store_number(budget_, 1, 1'000'000)}},
        {"--timeout", "--bridge", "--scene", "--cameras", "--seed"});
  }

  int run() override {
    guest_.check();
    const scenario::Scenario scenario = guest_.load_scenario();
    FileGuard guard = guest_.guard_inputs();
    runner::guard_scenario(guard, scenario);
    runner::guard_command(guard, guest_.plan.command);
    guard.add_output(output_, "the shrunk scenario", {"# [", ".yaml"});
    if (!std::filesystem::is_directory(std::filesystem::absolute(output_).parent_path())) {
      throw InputError(fmt::format("cannot write {}: its folder does not exist", output_.string()));
    }
    catch_interrupts();
    guest_.prepare(scenario.bridges());
    is_quiet_ = silence_cases();
    trials_ = hunt::guest_trials(guest_.machine, guest_.plan);

    const hunt::Finding start = first_failure(scenario);
    save(start);
    const hunt::Finding result = hunt::refine(
        start, {.run = [this](const scenario::Scenario& one, bool) { return play(one); },
                .look = std::bind_front(same_failure, start.symptom),
                .keep = std::bind_front(&ShrinkCommand::save, this),
                .budget = budget_});
    save(result);
    std::cout << fmt::format("{}\n  {} of {} entries are left, and fail in {} of {} runs: {}\n",
                             title_of(result.symptom.failure), result.scenario.timeline.size(),
                             scenario.timeline.size(), result.reproduced, result.tries, command());
    return exit_good;
  }

 private:
  static std::optional<hunt::Symptom> same_failure(const hunt::Symptom& wanted,
                                                   const hunt::Trial& trial) {
    for (const runner::Failure& failure : trial.verdict.failures) {
      if (hunt::Symptom symptom(failure); symptom.explains(wanted)) {
        return symptom;
      }
    }
    return std::nullopt;
  }

  hunt::Trial play(const scenario::Scenario& scenario) {
    hunt::Trial trial = trials_(scenario, std::nullopt);
    if (was_interrupted()) {
      throw Interrupted();
    }
    if (!is_quiet_) {
      runner::write_until_interrupted(
          STDERR_FILENO,
          fmt::format(
              "run {}, with {} entries: {}\n", ++runs_, scenario.timeline.size(),
              trial.verdict.passed() ? "passes" : title_of(trial.verdict.failures.front())));
    }
    return trial;
  }

  /// A race may take a few runs to show.
  hunt::Finding first_failure(const scenario::Scenario& given) {
    constexpr int most_runs = 3;
    const scenario::Scenario scenario = hunt::as_read(given).value_or(given);
    for (int tries = 1; tries <= most_runs; ++tries) {
      if (const hunt::Trial trial = play(scenario); !trial.verdict.passed()) {
        return {.symptom = hunt::Symptom(trial.verdict.failures.front()),
                .name = given.name,
                .scenario = scenario,
                .tries = tries};
      }
    }
    throw InputError(fmt::format(
        "{} passed {} runs, so there is nothing to shrink; give the options with which it fails. "
        "A failure of the test-card run needs no scenario at all",
        given.title(), most_runs));
  }

  [[nodiscard]] std::string command() const {
    return hunt::vm_command({.options = guest_.guest_words(), .command = guest_.plan.command},
                            output_);
  }

  /// After each step, so that Ctrl-C keeps the smallest so far.
  void save(const hunt::Finding& finding) const {
    if (finding.is_shrunk || !is_stream(output_)) {
      replace_file(output_, hunt::reproducer_text(finding, command()), "the shrunk scenario");
    }
  }

  GuestArguments guest_;
  std::filesystem::path output_;
  int budget_ = 200;
  hunt::RunTrial trials_;
  int runs_ = 0;
  bool is_quiet_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_shrink() {
  return std::make_unique<ShrinkCommand>();
}

}  // namespace ovcam::cli
