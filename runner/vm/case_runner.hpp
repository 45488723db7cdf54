// The scenarios of `ovcam vm`, one at a time: its cameras, its guest and its verdict.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "runner/verdict/verdict.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/case_judge.hpp"
#include "runner/vm/guest/guest.hpp"
#include "runner/vm/guest/reserved_port.hpp"
#include "support/orphans.hpp"

namespace ovcam::vm {

class CaseRunner {
 public:
  CaseRunner(Machine machine, Plan plan) : machine_(std::move(machine)), plan_(std::move(plan)) {}

  [[nodiscard]] runner::Verdict run(const Case& test);

 private:
  /// One job in the guest. `number` is 0 for the case's own, and counts its test-card runs.
  [[nodiscard]] Judgement play(const Plan& plan, const Case& test, Task task, int number);
  /// It runs once for each kind of camera.
  [[nodiscard]] const Judgement& test_card_judgement(const std::string& kind, const Case& test,
                                                     int number);

  Machine machine_;
  Plan plan_;
  /// The only one that a guest can reach, so every scenario's server takes it.
  ReservedPort port_;
  /// For the programs that carry the guest's connections.
  std::optional<OrphanKeeper> orphans_;
  std::optional<Guest> guest_;
  std::map<std::string, Judgement> test_card_judgements_;
};

}  // namespace ovcam::vm
