// The scenarios of `ovcam vm`, one at a time: its cameras, its guest and its verdict.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "runner/vm/case.hpp"
#include "runner/vm/case_judge.hpp"
#include "runner/vm/coverage.hpp"
#include "runner/vm/guest/guest.hpp"

namespace ovcam::vm {

/// A guest ends with the thread that started it, so one thread must make all calls.
class CaseRunner {
 public:
  CaseRunner(Machine machine, Plan plan) : base_(std::move(machine)), plan_(std::move(plan)) {}

  /// Throws InputError now if one of them cannot have its host controller.
  void prepare(std::span<const Case> cases);
  /// `watch` can listen to the cameras, before they are served.
  [[nodiscard]] Judgement run(const Case& test,
                              const std::function<void(runner::Rig::Cameras)>& watch = nullptr);

  /// See Job.
  void set_patience(std::optional<std::chrono::milliseconds> patience) {
    plan_.patience = patience;
  }

  /// Of all jobs so far, if the plan inquires after it.
  [[nodiscard]] const Coverage& coverage() const { return coverage_; }

 private:
  /// One job in the guest. `number` is 0 for the case's own, and counts its test-card runs.
  [[nodiscard]] Judgement play(const Plan& plan, const Case& test, Task task, int number,
                               const std::function<void(runner::Rig::Cameras)>& watch);
  /// It runs once for each kind of camera.
  [[nodiscard]] const Judgement& test_card_judgement(const std::string& kind, const Case& test,
                                                     int number);
  [[nodiscard]] Machine& machine_for(const Controller& controller, int cameras);
  [[nodiscard]] Guest& guest_on(Machine& machine);

  Machine base_;
  Plan plan_;
  /// By their controllers, and the cameras that those can take.
  std::map<std::pair<const Controller*, int>, Machine> machines_;
  const Machine* guests_machine_ = nullptr;
  std::optional<Guest> guest_;
  std::map<std::string, Judgement> test_card_judgements_;
  Coverage coverage_;
};

}  // namespace ovcam::vm
