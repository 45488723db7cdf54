#include "camera/stage.hpp"

#include <algorithm>
#include <utility>

namespace ovcam::camera {

using emulator::EventKind;

Stage::Stage(const scenario::Scenario& scenario, std::uint64_t seed, emulator::Board& board,
             emulator::Bridge& bridge)
    : scenario_(scenario), hardware_{board, bridge, cable_}, faults_(hardware_, timers_, seed) {
  auto sequence = std::make_unique<scenes::Sequence>(board.sensor.model().array, seed);
  sequence_ = sequence.get();
  sequence_->cut(std::make_shared<scenes::Spec>(scenario.scene), Duration{0});
  // Waits for the first scene's files now, so that no host has to.
  sequence_->render(Duration{0});
  board.view.scene = std::move(sequence);
  board.sensor.set_stamp(scenario.scene.stamp.value_or(false));

  tap_registers(faults::RegisterOwner::bridge);
  tap_registers(faults::RegisterOwner::sensor);
  for (std::size_t index = 0; index < scenario.timeline.size(); ++index) {
    enter(index);
  }
  prepare_next_scene();
}

void Stage::attached(Duration now) {
  catch_up();
  host_ = Host::requesting;
  opening_faults_ = {};
  cable_.cut = cable_.held_out > 0;
  progress_.nanoseconds = now.count();
  progress_.requests = std::max<std::int64_t>(progress_.requests, 0);
  play_due();
}

void Stage::detached() {
  host_ = Host::absent;
}

void Stage::begin_turn() {
  catch_up();
  turns_.pass(faults::Turn{});
  faults_.sweep();
}

void Stage::request_served() {
  host_ = Host::requesting;
  moment_ = scenario::AtRequests{++progress_.requests};
  play_due();
}

void Stage::time_passed(Duration now) {
  progress_.nanoseconds = now.count();
  host_ = Host::streaming;
  // A serial camera's time is wall time, so only its last command names a moment that repeats.
  if (!scenario_.camera.is_serial()) {
    moment_ = scenario::AtTime{now};
  }
  timers_.set_stream_time(now);
  catch_up();
  play_due();
}

void Stage::frame_starts(std::int64_t number) {
  progress_.frame = number;
  host_ = Host::streaming;
  moment_ = scenario::AtFrame{number};
  play_due();
}

void Stage::catch_up() {
  timers_.run_due();
  faults_.sweep();
}

std::optional<Duration> Stage::next_due() const {
  const std::optional<Duration> start = schedule_.next_time();
  const std::optional<Duration> end = timers_.next_in_stream();
  return start && end ? std::min(start, end) : start ? start : end;
}

void Stage::apply(std::optional<scenario::Trigger> at, scenario::Action action) {
  catch_up();
  const std::size_t index = played_.size();
  live_.push_back({at.value_or(moment_), std::move(action)});
  if (at) {
    enter(index);
    play_due();
    prepare_next_scene();
  } else {
    played_.push_back(false);
    play(index);
    faults_.sweep();
  }
}

std::vector<FaultReport> Stage::all_faults() const {
  std::vector<FaultReport> reports;
  for (std::size_t index = 0; index < played_.size(); ++index) {
    if (std::holds_alternative<faults::FaultSpec>(entry(index).action)) {
      reports.push_back(report(index));
    }
  }
  return reports;
}

std::vector<FaultReport> Stage::active_faults() const {
  std::vector<FaultReport> reports;
  for (const std::size_t index : faults_.active()) {
    reports.push_back(report(index));
  }
  return reports;
}

const scenario::Entry& Stage::entry(std::size_t index) const {
  const std::size_t scripted = scenario_.timeline.size();
  return index < scripted ? scenario_.timeline[index] : live_[index - scripted];
}

FaultReport Stage::report(std::size_t index) const {
  FaultReport result{.type = std::get<faults::FaultSpec>(entry(index).action).type,
                     .line = entry(index).line};
  if (const auto found = faults_.outcomes().find(index); found != faults_.outcomes().end()) {
    result.started = true;
    result.active = found->second.active;
    result.strikes = found->second.strikes;
  }
  return result;
}

TimeBase Stage::time_base() const {
  const bool streams = host_ == Host::streaming ||
                       (host_ == Host::requesting && hardware_.bridge.status().streaming);
  return streams ? TimeBase::stream : TimeBase::wall;
}

void Stage::tap_registers(faults::RegisterOwner chip) {
  emulator::RegisterFile& registers = hardware_.registers(chip);
  registers.writes.connect([this, chip](emulator::RegisterAccess& access) {
    schedule_.note_write({chip, access.address});
    writes_.pass({{chip, access.address}, access.value});
  });
  registers.reads.connect([this, chip](emulator::RegisterAccess& access) {
    reads_.pass({{chip, access.address}, access.value});
  });
}

void Stage::enter(std::size_t index) {
  const scenario::Entry& entered = entry(index);
  played_.push_back(false);
  schedule_.add(index, entered.at);

  const auto* at_time = std::get_if<scenario::AtTime>(&entered.at);
  const bool opens = std::holds_alternative<scenario::AtAttach>(entered.at) ||
                     (at_time != nullptr && at_time->time == Duration{0});
  if (std::holds_alternative<scenario::SceneChange>(entered.action)) {
    const Duration due = at_time != nullptr ? at_time->time : Duration::max();
    coming_scenes_.emplace(opens ? 0 : due.count(), index);
  } else if (opens && progress_.nanoseconds < 0 &&
             std::holds_alternative<faults::FaultSpec>(entered.action)) {
    opening_faults_.push_back(index);
  }
}

void Stage::play_due() {
  faults_.sweep();
  for (const std::size_t index : schedule_.take_due(progress_)) {
    play(index);
  }
  faults_.sweep();
}

void Stage::play(std::size_t index) {
  played_[index] = true;
  if (index >= scenario_.timeline.size()) {
    live_[index - scenario_.timeline.size()].at = moment_;
  }
  std::visit([this, index](const auto& action) { perform(action, index); }, entry(index).action);
}

void Stage::prepare_next_scene() {
  while (!coming_scenes_.empty() && played_[coming_scenes_.top().second]) {
    coming_scenes_.pop();
  }
  if (!coming_scenes_.empty()) {
    const auto [due, index] = coming_scenes_.top();
    sequence_->prepare(std::get<scenario::SceneChange>(entry(index).action).scene, Duration{due});
  }
}

void Stage::perform(const scenario::SceneChange& change, std::size_t index) {
  const scenes::Spec& scene = *change.scene;
  sequence_->cut(change.scene, hardware_.board.clock.now(), change.fade);
  if (scene.stamp) {
    hardware_.board.sensor.set_stamp(*scene.stamp);
  }
  prepare_next_scene();
  const std::string_view name = scene.file.empty() ? scene.pattern : scene.file.native();
  hardware_.board.events.emit(
      EventKind::timeline,
      {{"scene", name},
       {"fade_ms", std::chrono::duration_cast<std::chrono::milliseconds>(change.fade).count()},
       {"line", entry(index).line}});
}

void Stage::perform(const scenario::LightChange& change, std::size_t index) {
  emulator::sensor::Light& light = hardware_.board.view.light;
  light = {.level = change.level.value_or(light.level),
           .temperature = change.temperature.value_or(light.temperature),
           .flicker = change.flicker.value_or(light.flicker)};
  hardware_.board.events.emit(EventKind::timeline, {{"light", light.level},
                                                    {"temperature", light.temperature},
                                                    {"flicker", light.flicker},
                                                    {"line", entry(index).line}});
}

void Stage::perform(const scenario::ButtonChange& change, std::size_t index) {
  ++button_changes_;
  hardware_.bridge.set_button(change.pressed);
  hardware_.board.events.emit(EventKind::timeline,
                              {{"button", std::string_view(change.pressed ? "press" : "release")},
                               {"line", entry(index).line}});
  if (change.pressed && change.duration) {
    timers_.add(time_base(), *change.duration, [this, index, press = button_changes_] {
      if (press == button_changes_) {
        perform(scenario::ButtonChange{.pressed = false}, index);
      }
    });
  }
}

void Stage::perform(const faults::FaultSpec& spec, std::size_t index) {
  // At time 0 nothing streams yet, but a fault of the stream starts with its first packet.
  const bool starts_with_stream = std::holds_alternative<scenario::AtTime>(entry(index).at) &&
                                  (spec.type->seam == "packets" || spec.type->unit == "frames");
  faults_.start(spec, index, entry(index).line,
                starts_with_stream ? TimeBase::stream : time_base());
}

void Stage::perform(const scenario::Clear& clear, std::size_t /*index*/) {
  faults_.clear(clear.type);
}

}  // namespace ovcam::camera
