#include "runner/vm/case_runner.hpp"

#include "runner/rig.hpp"
#include "runner/verdict/report.hpp"
#include "runner/vm/case_files.hpp"
#include "runner/vm/case_job.hpp"
#include "runner/vm/libv4l.hpp"
#include "runner/vm/link/services.hpp"
#include "runner/vm/test_card_run.hpp"
#include "runner/vm/transport.hpp"
#include "support/interrupts.hpp"

namespace ovcam::vm {

void CaseRunner::prepare(std::span<const Case> cases) {
  for (const Case& test : cases) {
    std::ignore = machine_for(controller_for(plan_, test.scenario), test.scenario.cameras);
    if (plan_.exercises() && !plan_.is_search) {
      std::ignore = machine_for(controllers.front(), 1);  // for the test-card run
    }
  }
}

Machine& CaseRunner::machine_for(const Controller& controller, int cameras) {
  check_ports(controller, base_.kernel, cameras);
  // QEMU has a device for each camera. With one to spare, fewer guests differ.
  const std::pair key(&controller, controller.is_usbip() ? 0 : std::max(cameras, 2));
  if (!machines_.contains(key)) {
    Machine machine = base_;
    std::tie(machine.controller, machine.cameras) = key;
    machine.plan();
    machines_.emplace(key, std::move(machine));
  }
  return machines_.at(key);
}

Guest& CaseRunner::guest_on(Machine& machine) {
  if (!guest_ || guests_machine_ != &machine) {
    guests_machine_ = &machine;
    machine.accelerator = base_.accelerator;
    guest_.emplace(machine);
    base_.accelerator = machine.accelerator;
  }
  return *guest_;
}

Judgement CaseRunner::run(const Case& test,
                          const std::function<void(runner::Rig::Cameras)>& watch) {
  const auto start = std::chrono::steady_clock::now();
  if (!base_.out.empty()) {
    prepare_case_folder(base_.out / test.out_folder, test.scenario, plan_);
  }
  const Task task = !plan_.exercises() ? Task::own_command
                    : !plan_.is_search && is_test_card_run(test.scenario, plan_)
                        ? Task::exercise_with_controls
                        : Task::exercise;
  Judgement judgement = play(plan_, test, task, 0, watch);
  const bool needs_test_card =
      task == Task::exercise ||
      (judgement.fault_may_explain_no_driver && judgement.verdict.passed() && !plan_.shell);
  if (needs_test_card && !plan_.is_search && judgement.verdict.grade != runner::Grade::unfinished) {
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
  return judgement;
}

const Judgement& CaseRunner::test_card_judgement(const std::string& kind, const Case& test,
                                                 int number) {
  if (!test_card_judgements_.contains(kind)) {
    // With the default time limit, since --timeout was chosen for the case.
    // And over USB/IP, which loses no frame.
    Plan plan{.inquiries = plan_.inquiries};
    if (!plan_.exercises()) {
      plan.command = {"true"};  // it only has to show that a driver takes the camera
      plan.controller = plan_.controller;
    }
    test_card_judgements_[kind] =
        play(plan, test, plan.exercises() ? Task::exercise_with_controls : Task::own_command,
             number, nullptr);
  }
  return test_card_judgements_.at(kind);
}

Judgement CaseRunner::play(const Plan& plan, const Case& test, Task task, int number,
                           const std::function<void(runner::Rig::Cameras)>& watch) {
  // About 250 MB for all cameras, if their scenes move.
  constexpr int most_scenes = 400;
  const bool is_extra = number > 0;
  const JobFiles files(base_.out / test.out_folder, number);
  runner::RigOptions options = plan.rig;
  if (!base_.out.empty()) {
    options.trace = files.trace();
  }
  options.pcap = test.pcap;
  options.vcd = test.vcd;
  if (options.control.address) {
    options.control.host_names.emplace_back(camera_address);
  }
  const Controller& controller = controller_for(plan, test.scenario);
  const std::set<scenario::Routine> routines = routines_on(controller, test.scenario);
  std::deque<runner::HistoryRecorder> histories;
  runner::Rig rig(test.scenario, options, [&](runner::Rig::Cameras cameras) {
    for (const auto& camera : cameras) {
      histories.emplace_back(*camera,
                             task == Task::own_command ? 0 : most_scenes / std::ssize(cameras));
    }
    if (watch) {
      watch(cameras);
    }
  });
  runner::write_until_interrupted(STDERR_FILENO, rig.control().announcement());
  // Whoever watches through the API is to see the camera at its own pace.
  ExerciseMonitor monitor(rig, options.control.address ? options.speed.value_or(1) : options.speed);
  Job job = job_for(plan, test, task, routines, rig, monitor);
  job.is_quiet |= is_extra;  // the output tells only of the user's own scenarios
  Guest& guest = guest_on(machine_for(controller, test.scenario.cameras));
  Outcome outcome = guest.run(job);
  if (!guest.is_reusable()) {
    guest_.reset();
  }
  JobRecord record{task, !plan.shell, routines, monitor.take_log(), histories, outcome};
  std::ranges::move(
      discount_losses(controller, outcome.qemu_dropped_packets, record.exercise.streams),
      std::back_inserter(outcome.notes));
  rig.wait_until_detached(std::chrono::seconds(2));
  const bool finished = rig.finish();

  Judgement judgement = judge_job(record, rig.cameras());
  note_transport_limits(controller, plan, test.scenario, judgement.verdict);
  if (!plan.is_search) {  // which sums that of all its guests
    coverage_.add(outcome.coverage);
  }
  const bool is_application = task == Task::own_command && !is_extra && !plan.shell;
  if (is_application && outcome.status && outcome.camera_problems.empty() && !base_.driver.none) {
    if (auto advice = format_advice(plan, rig.cameras())) {
      judgement.verdict.notes.push_back(std::move(*advice));
    }
  }
  if (!finished) {
    judgement.verdict.failures.push_back(
        plain_failure(runner::FailureKind::incomplete,
                      "a camera failed, or the trace is incomplete; see the log"));
  }
  if (!base_.out.empty()) {
    files.save(outcome, judgement);
  }
  judgement.outcome = std::move(outcome);
  return judgement;
}

}  // namespace ovcam::vm
