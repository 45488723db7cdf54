#include "runner/vm/test_card_run.hpp"

#include <algorithm>

#include "runner/verdict/judge.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::vm {
namespace {

constexpr const char* test_card_words = "in the test-card run: ";

scenario::Scenario test_card_scenario(const scenario::CameraSpec& camera) {
  scenario::Scenario scenario{.camera = camera};
  scenario.camera.optics = emulator::sensor::Optics::ideal;
  scenario.camera.webcam.serial.reset();  // cameras that differ only in it are of one kind
  scenario.scene.stamp = true;
  return scenario;
}

}  // namespace

std::map<std::string, scenario::Scenario> test_card_scenarios(const scenario::Scenario& scenario) {
  std::map<std::string, scenario::Scenario> kinds;
  for (int camera = 0; camera < scenario.cameras; ++camera) {
    const scenario::Scenario run = test_card_scenario(scenario.for_camera(camera).camera);
    kinds.emplace(scenario::write_scenario(run, scenario::Paths::relative), run);
  }
  return kinds;
}

bool is_test_card_run(const scenario::Scenario& scenario, const Plan& plan) {
  const scenario::Scenario wanted = test_card_scenario(scenario.camera);
  // The stream of the controls would add to what `expect` counts, and to the time that it takes.
  return scenario.cameras == 1 && scenario.timeline.empty() && scenario.expect.empty() &&
         scenario.routines.empty() && !scenario.is_exercise_brief &&
         (plan.controller == nullptr || plan.controller->is_usbip()) && !plan.rig.speed &&
         !plan.rig.pcap && !plan.rig.vcd && !scenario.timeout && !plan.rig.timeout &&
         scenario.scene == wanted.scene && scenario.camera.optics == wanted.camera.optics &&
         plan.rig.pace == runner::RigOptions().pace;
}

void add_test_card_findings(const Judgement& test_card, const scenario::Scenario& scenario,
                            Judgement& judgement) {
  using runner::FailureKind;
  runner::Verdict& verdict = judgement.verdict;
  const auto has = [](const runner::Verdict& in, FailureKind kind) {
    return std::ranges::count(in.failures, kind, &runner::Failure::kind) > 0;
  };
  if (judgement.streamed && has(test_card.verdict, FailureKind::no_device)) {
    // As when a driver is for the IDs that the scenario patches in.
    verdict.notes.emplace_back(
        "the controls were not checked: the driver takes the camera only with its faults");
    return;
  }
  for (runner::Failure failure : test_card.verdict.failures) {
    const auto is_same = [&](const runner::Failure& own) {
      return title_of(own) == title_of(failure);
    };
    const bool is_expected =
        failure.kind == FailureKind::mistake && runner::expects_mistakes(scenario);
    if (!is_expected && std::ranges::none_of(verdict.failures, is_same)) {
      failure.evidence.insert(0, test_card_words);
      verdict.failures.push_back(std::move(failure));
    }
  }
  for (const std::string& note : test_card.verdict.notes) {
    if (std::ranges::count(verdict.notes, note) == 0 &&
        std::ranges::count(verdict.notes, test_card_words + note) == 0) {
      verdict.notes.push_back(test_card_words + note);
    }
  }
  if (has_faults(scenario) && judgement.skipped > test_card.skipped) {
    verdict.grade = std::max(verdict.grade, std::optional(runner::Grade::recovered));
  }
}

}  // namespace ovcam::vm
