#include "runner/vm/case_runner.hpp"

#include "runner/rig.hpp"
#include "runner/verdict/report.hpp"
#include "runner/vm/case_files.hpp"
#include "runner/vm/case_job.hpp"
#include "runner/vm/libv4l.hpp"
#include "runner/vm/test_card_run.hpp"

namespace ovcam::vm {

runner::Verdict CaseRunner::run(const Case& test) {
  const auto start = std::chrono::steady_clock::now();
  if (!machine_.out.empty()) {
    prepare_case_folder(machine_.out / test.out_folder, test.scenario, plan_);
  }
  const Task task = !plan_.exercises()                       ? Task::own_command
                    : is_test_card_run(test.scenario, plan_) ? Task::exercise_with_controls
                                                             : Task::exercise;
  Judgement judgement = play(plan_, test, task, 0);
  const bool needs_test_card =
      task == Task::exercise ||
      (judgement.fault_may_explain_no_driver && judgement.verdict.passed() && !plan_.shell);
  if (needs_test_card && judgement.verdict.grade != runner::Grade::unfinished) {
    int number = 0;
    for (const auto& [kind, scenario] : test_card_scenarios(test.scenario)) {
      if (!was_interrupted()) {
        add_test_card_findings(test_card_judgement(kind, {scenario, test.out_folder}, ++number),
                               test.scenario, judgement);
      }
    }
  }
  if (!plan_.reuse) {
    guest_.reset();
  }
  runner::Verdict& verdict = judgement.verdict;
  verdict.name = test.name.empty() ? verdict.name : test.name;
  verdict.elapsed =
      std::chrono::ceil<std::chrono::milliseconds>(std::chrono::steady_clock::now() - start);
  return std::move(verdict);
}

const Judgement& CaseRunner::test_card_judgement(const std::string& kind, const Case& test,
                                                 int number) {
  if (!test_card_judgements_.contains(kind)) {
    Plan plan;  // with the default time limit, since --timeout was chosen for the case
    if (!plan_.exercises()) {
      plan.command = {"true"};  // it only has to show that a driver takes the camera
    }
    test_card_judgements_[kind] = play(
        plan, test, plan.exercises() ? Task::exercise_with_controls : Task::own_command, number);
  }
  return test_card_judgements_.at(kind);
}

Judgement CaseRunner::play(const Plan& plan, const Case& test, Task task, int number) {
  // About 250 MB for all cameras, if their scenes move.
  constexpr int most_scenes = 400;
  const bool is_extra = number > 0;
  const JobFiles files(machine_.out / test.out_folder, number);
  runner::RigOptions options = plan.rig;
  if (!machine_.out.empty()) {
    options.trace = files.trace();
  }
  options.listen.port = port_.number();
  if (!guest_) {
    orphans_.emplace();
  }
  std::deque<runner::HistoryRecorder> histories;
  runner::Rig rig(test.scenario, options, [&](runner::Rig::Cameras cameras) {
    for (const auto& camera : cameras) {
      histories.emplace_back(*camera,
                             task == Task::own_command ? 0 : most_scenes / std::ssize(cameras));
    }
  });
  runner::write_until_interrupted(STDERR_FILENO, rig.control().announcement());
  if (!guest_) {
    guest_.emplace(machine_, port_.number());
  }
  Job job = job_for(plan, test, task, rig);
  if (is_extra) {
    // Standard output tells only of the user's own scenarios.
    job.command.insert(job.command.begin(), {"/bin/sh", "-c", R"(exec "$@" >/dev/null)", "sh"});
  }
  const Outcome outcome = guest_->run(job);
  if (!guest_->is_reusable()) {
    guest_.reset();
  }
  rig.wait_until_detached(std::chrono::seconds(2));
  const bool finished = rig.finish();

  Judgement judgement = judge_job(task, !plan.shell, rig.cameras(), histories, outcome);
  const bool is_application = task == Task::own_command && !is_extra && !plan.shell;
  if (is_application && outcome.status && outcome.camera_problems.empty()) {
    if (auto advice = format_advice(plan, rig.cameras())) {
      judgement.verdict.notes.push_back(std::move(*advice));
    }
  }
  if (!finished) {
    judgement.verdict.failures.push_back(
        plain_failure(runner::FailureKind::incomplete,
                      "a camera failed, or the trace is incomplete; see the log"));
  }
  if (!machine_.out.empty()) {
    files.save(outcome, judgement);
  }
  return judgement;
}

}  // namespace ovcam::vm
