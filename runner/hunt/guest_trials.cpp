#include "runner/hunt/guest_trials.hpp"

#include <algorithm>
#include <bit>
#include <cctype>

#include <fmt/format.h>

#include "runner/hunt/digest.hpp"
#include "runner/vm/case_runner.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::hunt {
namespace {

using emulator::Event;
using emulator::EventKind;

/// Notes in a trial what one camera does. It must outlive the camera's serving.
class CameraObserver {
 public:
  CameraObserver(camera::Camera& camera, Trial& trial)
      : trial_(trial), bridge_(camera.scenario().camera.bridge_model().registers->chip) {
    using enum EventKind;
    camera.listen({usb, register_access, frame, fault, mistake, notice},
                  std::bind_front(&CameraObserver::take, this));
  }
  CameraObserver(const CameraObserver&) = delete;
  CameraObserver& operator=(const CameraObserver&) = delete;

 private:
  void take(const Event& event) {
    const auto text = [&event](std::string_view key) { return event.get<std::string_view>(key); };
    if (event.kind == EventKind::register_access) {
      take_access(
          text("chip") == bridge_ ? faults::RegisterOwner::bridge : faults::RegisterOwner::sensor,
          event.get<emulator::Hex>("address").value, text("access"));
    } else if (event.kind == EventKind::fault && text("phase") == "strike") {
      take_strike(event);
    } else {
      trial_.features.insert(digest(text("event"), text("request"), text("reason"), text("rule")));
    }
  }

  /// Which access follows which shows the driver's way through its code.
  void take_access(faults::RegisterOwner chip, unsigned address, std::string_view access) {
    const faults::RegisterRef target{chip, static_cast<std::uint8_t>(address)};
    std::vector<faults::RegisterRef>& used = trial_.shape.registers;
    if (std::ranges::count(used, target) == 0) {
      used.push_back(target);
    }
    const std::uint64_t now = digest(static_cast<unsigned>(chip), address, access);
    trial_.features.insert(digest(std::exchange(last_access_, now), now));
  }

  void take_strike(const Event& event) {
    trial_.struck_names.emplace(event.get<std::string_view>("fault"));
    const auto group = event.get<emulator::DetailGroup>("request");
    const Event request{.details = {group.first, group.count}};
    if (group.count > 0 && !trial_.struck_request) {
      const auto target = request.get<std::string_view>("register");
      trial_.struck_request = {
          std::string(request.get<std::string_view>("name")),
          target.empty()
              ? ""
              : fmt::format("{:#04x} {}", request.get<emulator::Hex>("address").value, target)};
    }
  }

  Trial& trial_;
  std::string_view bridge_;
  std::uint64_t last_access_ = 0;
};

/// Without its numbers, but for the error numbers, which follow a minus sign and a space.
std::string log_pattern_of(std::string_view line) {
  std::string pattern;
  for (const std::string_view word : vm::fields_of(line)) {
    const bool varies =
        !word.starts_with('-') &&
        std::ranges::any_of(word, [](unsigned char letter) { return std::isdigit(letter) != 0; });
    pattern += varies ? "#" : word;
  }
  return pattern;
}

void add_guest_features(const vm::Judgement& judgement, std::set<std::uint64_t>& features) {
  for (const std::string_view line : vm::fields_of(judgement.outcome.driver_log, "\n")) {
    features.insert(digest(log_pattern_of(line)));
  }
  for (const vm::StreamRecord& stream : judgement.exercise.streams) {
    for (const vm::Flaw& flaw : stream.flaws) {
      features.insert(digest(static_cast<unsigned>(stream.phase), flaw.text));
    }
  }
  features.insert(digest("status", judgement.outcome.status.value_or(-1)));
  for (const vm::GuestFile& file : judgement.outcome.coverage) {
    const std::uint64_t name = digest(std::filesystem::path(file.path).filename().string());
    std::uint64_t arc = 0;
    for (const std::uint64_t count : vm::arc_counts(file.content)) {
      features.insert(digest(name, ++arc, std::min<int>(std::bit_width(count), 2)));
    }
  }
}

std::string phase_name(const vm::CallMark& mark) {
  if (mark.phase == vm::StreamRecord::Phase::restart) {
    return "restart";
  }
  static const std::map<std::string_view, std::string_view> names = {{"open", "start"},
                                                                     {"S_FMT", "start"},
                                                                     {"STREAMON", "start"},
                                                                     {"G_CTRL", "control change"},
                                                                     {"S_CTRL", "control change"},
                                                                     {"DQBUF", "stream"},
                                                                     {"STREAMOFF", "stop"},
                                                                     {"close", "stop"}};
  const auto found = names.find(mark.call);
  return found != names.end() ? std::string(found->second) : mark.call;
}

std::vector<RequestPhase> phases_of(const vm::Judgement& judgement, bool is_exercise) {
  std::vector<RequestPhase> phases;
  std::string name = is_exercise ? "probe" : "run";
  const auto end_phase = [&](std::int64_t requests) {
    const std::int64_t done = phases.empty() ? 0 : phases.back().last;
    if (requests > done && !phases.empty() && phases.back().name == name) {
      phases.back().last = requests;
    } else if (requests > done) {
      phases.push_back({name, done + 1, requests});
    }
  };
  for (const vm::CallMark& mark : judgement.exercise.calls) {
    if (mark.device == 0) {
      end_phase(mark.requests);
      name = phase_name(mark);
    }
  }
  end_phase(judgement.tally.control_transfers);
  return phases;
}

Trial run_in_guest(vm::CaseRunner& runner, bool is_exercise, const scenario::Scenario& scenario) {
  Trial trial;
  std::optional<CameraObserver> observer;
  vm::Judgement judgement = runner.run(
      {scenario}, [&](runner::Rig::Cameras cameras) { observer.emplace(*cameras.front(), trial); });
  add_guest_features(judgement, trial.features);
  for (const scenario::Entry& entry : scenario.timeline) {
    trial.struck.push_back(judgement.struck_lines.contains(entry.line));
  }
  trial.shape.phases = phases_of(judgement, is_exercise);
  trial.shape.frames = judgement.tally.frames_sent;
  trial.had_device = judgement.outcome.camera_problems.empty();
  for (const vm::StreamRecord& stream : judgement.exercise.streams) {
    trial.had_failed_call |=
        std::ranges::count(stream.flaws, vm::Flaw::Type::failed_call, &vm::Flaw::type) > 0;
  }
  trial.verdict = std::move(judgement.verdict);
  trial.kernel_log = std::move(judgement.outcome.kernel_log);
  trial.coverage = std::move(judgement.outcome.coverage);
  return trial;
}

}  // namespace

RunTrial guest_trials(const vm::Machine& machine, vm::Plan plan) {
  plan.reuse = plan.is_search = true;
  return
      [runner = std::make_shared<vm::CaseRunner>(machine, plan), is_exercise = plan.exercises()](
          const scenario::Scenario& scenario, std::optional<std::chrono::milliseconds> patience) {
        runner->set_patience(patience);
        return run_in_guest(*runner, is_exercise, scenario);
      };
}

}  // namespace ovcam::hunt
