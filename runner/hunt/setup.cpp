#include "runner/hunt/setup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/hunt/digest.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "runner/vm/case_runner.hpp"
#include "runner/vm/transport.hpp"
#include "support/error.hpp"

namespace ovcam::hunt {
namespace {

/// Throws InputError if the guest cannot have the controller that the scenario needs.
void check_guest(const scenario::Scenario& scenario, const vm::Machine& machine, vm::Plan plan) {
  plan.is_search = true;
  vm::CaseRunner(machine, plan).prepare(std::array{vm::Case{scenario}});
}

bool can_run(scenario::Routine routine, scenario::Scenario scenario, const vm::Machine& machine,
             const vm::Plan& plan) try {
  scenario.routines.insert(routine);
  check_guest(scenario, machine, plan);
  return vm::routines_on(vm::controller_for(plan, scenario), scenario).contains(routine);
} catch (const InputError&) {
  return false;
}

}  // namespace

SearchSpace search_space(scenario::Scenario given, const vm::Machine& machine,
                         const vm::Plan& plan) {
  check_guest(given, machine, plan);
  SearchSpace space{.base = given, .is_transient = !plan.exercises()};
  scenario::Scenario& base = space.base;
  base.name.clear();
  base.timeline.clear();
  for (scenario::Entry& entry : given.timeline) {
    const bool is_of_faults = std::holds_alternative<faults::FaultSpec>(entry.action) ||
                              std::holds_alternative<scenario::Clear>(entry.action);
    (is_of_faults ? space.given : base.timeline).push_back(std::move(entry));
  }
  // What the user expects of a good run would not hold under faults.
  base.expect = {.reports_errors = plan.exercises(), .recovers = plan.exercises()};
  // The user's own timeline may need the full one.
  base.is_exercise_brief = plan.exercises() && (given.is_exercise_brief || given.timeline.empty());
  for (const scenario::RoutineName& row : scenario::routine_names) {
    if (plan.exercises() && can_run(row.routine, base, machine, plan)) {
      space.routines.push_back(row.routine);
    }
  }
  return space;
}

Subject subject_of(const scenario::Scenario& given, vm::Machine machine, const vm::Plan& plan,
                   std::vector<std::string> options) {
  machine.controller = &vm::controller_for(plan, given);
  machine.plan();
  Subject subject{
      .kernel = machine.kernel.release, .options = std::move(options), .command = plan.command};
  std::uint64_t sum = digest(
      subject.kernel, commented_scenario(given), machine.controller->name,
      fmt::format("{} {}", fmt::join(plan.command, "\n"), fmt::join(machine.parameters, " ")));
  for (const vm::Module& module : machine.modules.driver) {
    subject.driver.push_back(module.name);
    sum = digest(sum, module.content);
  }
  subject.digest = fmt::format("{:016x}", sum);
  return subject;
}

}  // namespace ovcam::hunt
