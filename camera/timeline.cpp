#include "camera/timeline.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace ovcam::camera {

using emulator::EventKind;

Timeline::Timeline(const scenario::Scenario& scenario, int index, emulator::Board& board,
                   emulator::Bridge& bridge)
    : scenario_(scenario),
      hardware_{board, bridge, cable_},
      faults_(hardware_, timers_, scenario.seed, index) {
  faults_.add_seams(
      {&turns_, &writes_, &reads_, &board.bus.wire, &board.sensor.sync, &board.sensor.output});
  faults_.add_seams(bridge.seams());

  auto sequence =
      std::make_unique<scenes::Sequence>(board.sensor.model().array, scenario.seed + index);
  sequence_ = sequence.get();
  sequence_->resize(board.sensor.scene_size());
  sequence_->cut(std::make_shared<scenes::Spec>(scenario.scene), Duration{0});
  // Waits for the first scene's files now, so that no host has to.
  sequence_->open();
  board.view.scene = std::move(sequence);
  board.sensor.set_stamp(scenario.scene.stamp.value_or(false));

  tap_registers(faults::RegisterOwner::bridge);
  tap_registers(faults::RegisterOwner::sensor);
  for (std::size_t next = 0; next < scenario.timeline.size(); ++next) {
    enter(next);
  }
  prepare_next_scene();
}

void Timeline::attached() {
  catch_up();
  host_ = Host::requesting;
  opening_faults_ = {};
  cable_.cut = cable_.held_out > 0;
  ++attaches_;
  requests_at_attach_ = progress_.requests;
  progress_.nanoseconds = std::max<std::int64_t>(progress_.nanoseconds, 0);
  play_due();
}

void Timeline::detached() {
  host_ = Host::absent;
  faults_.end_at(faults::Until::detach);
}

void Timeline::signalled(usb::BusSignal signal) {
  // A host resets every device that it finds, before it has seen anything of it.
  if (signal == usb::BusSignal::reset && progress_.requests > requests_at_attach_) {
    faults_.end_at(faults::Until::reset);
  } else if (signal == usb::BusSignal::resume) {
    faults_.end_at(faults::Until::resume);
  }
}

void Timeline::begin_turn() {
  catch_up();
  turns_.pass(faults::Turn{});
  faults_.sweep();
}

void Timeline::request_served() {
  host_ = Host::requesting;
  moment_ = scenario::AtRequests{++progress_.requests};
  play_due();
}

void Timeline::stream_time_passed(Duration now) {
  host_ = Host::streaming;
  moment_ = scenario::AtTime{now};
  time_passed(now);
}

/// It leaves the moment as it is, since only the last command names one that repeats.
void Timeline::wall_time_passed(Duration now) {
  follows_wall_time_ = true;
  time_passed(now);
}

void Timeline::time_passed(Duration now) {
  progress_.nanoseconds = now.count();
  timers_.set_stream_time(now);
  catch_up();
  play_due();
}

void Timeline::frame_starts(std::int64_t number) {
  progress_.frame = number;
  host_ = Host::streaming;
  moment_ = scenario::AtFrame{number};
  play_due();
}

void Timeline::frame_ended(std::int64_t number) {
  progress_.ended_frame = number;
  moment_ = scenario::AfterFrame{number};
  play_due();
}

void Timeline::catch_up() {
  timers_.run_due();
  faults_.sweep();
}

std::optional<Duration> Timeline::next_due() const {
  const std::optional<Duration> start = schedule_.next_time();
  const std::optional<Duration> end = timers_.next_in_stream();
  return start && end ? std::min(start, end) : start ? start : end;
}

void Timeline::apply(std::optional<scenario::Trigger> at, scenario::Action action) {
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

std::vector<FaultReport> Timeline::all_faults() const {
  std::vector<FaultReport> reports;
  for (std::size_t index = 0; index < played_.size(); ++index) {
    if (std::holds_alternative<faults::FaultSpec>(entry(index).action)) {
      reports.push_back(report(index));
    }
  }
  return reports;
}

std::vector<FaultReport> Timeline::active_faults() const {
  std::vector<FaultReport> reports;
  for (const std::size_t index : faults_.active()) {
    reports.push_back(report(index));
  }
  return reports;
}

const scenario::Entry& Timeline::entry(std::size_t index) const {
  const std::size_t scripted = scenario_.timeline.size();
  return index < scripted ? scenario_.timeline[index] : live_[index - scripted];
}

FaultReport Timeline::report(std::size_t index) const {
  FaultReport result{.type = std::get<faults::FaultSpec>(entry(index).action).type,
                     .line = entry(index).line};
  if (const auto found = faults_.outcomes().find(index); found != faults_.outcomes().end()) {
    result.started = true;
    result.active = found->second.active;
    result.strikes = found->second.strikes;
  }
  return result;
}

void Timeline::note_wall_time(std::string cause) {
  constexpr std::size_t most_kept = 10;
  if (wall_time_causes_.size() < most_kept && std::ranges::count(wall_time_causes_, cause) == 0) {
    wall_time_causes_.push_back(std::move(cause));
  }
}

TimeBase Timeline::timer_for(std::size_t index, TimeBase base) {
  if (base == TimeBase::as_at_start) {
    const bool time_runs = follows_wall_time_ || host_ == Host::streaming ||
                           (host_ == Host::requesting && hardware_.bridge.status().streaming);
    base = time_runs ? TimeBase::stream : TimeBase::wall;
  }
  if (base == TimeBase::wall || follows_wall_time_) {
    note_wall_time(fmt::format("the `for` of {} counts wall time", name_of(index)));
  }
  return base;
}

std::string Timeline::name_of(std::size_t index) const {
  const int line = entry(index).line;
  return line > 0 ? fmt::format("the entry on line {}", line) : "a live entry";
}

void Timeline::tap_registers(faults::RegisterOwner chip) {
  emulator::RegisterFile& registers = hardware_.registers(chip);
  registers.writes.connect([this, chip](emulator::RegisterAccess& access) {
    schedule_.note_write({chip, access.address});
    writes_.pass({{chip, access.address}, access.value});
  });
  registers.reads.connect([this, chip](emulator::RegisterAccess& access) {
    reads_.pass({{chip, access.address}, access.value});
  });
}

void Timeline::enter(std::size_t index) {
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

void Timeline::play_due() {
  faults_.sweep();
  for (const std::size_t index : schedule_.take_due(progress_)) {
    play(index);
  }
  faults_.sweep();
}

void Timeline::play(std::size_t index) {
  played_[index] = true;
  if (const auto* at = std::get_if<scenario::AtTime>(&entry(index).at);
      at != nullptr && at->time > Duration{0} && follows_wall_time_) {
    note_wall_time(fmt::format("the `at` of {} is wall time on a serial camera", name_of(index)));
  }
  if (index >= scenario_.timeline.size()) {
    live_[index - scenario_.timeline.size()].at = moment_;
  }
  std::visit([this, index](const auto& action) { perform(action, index); }, entry(index).action);
}

void Timeline::prepare_next_scene() {
  while (!coming_scenes_.empty() && played_[coming_scenes_.top().second]) {
    coming_scenes_.pop();
  }
  if (!coming_scenes_.empty()) {
    const auto [due, index] = coming_scenes_.top();
    sequence_->prepare(std::get<scenario::SceneChange>(entry(index).action).scene, Duration{due});
  }
}

void Timeline::perform(const scenario::SceneChange& change, std::size_t index) {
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

void Timeline::perform(const scenario::LightChange& change, std::size_t index) {
  emulator::sensor::Light& light = hardware_.board.view.light;
  light = {.level = change.level.value_or(light.level),
           .temperature = change.temperature.value_or(light.temperature),
           .flicker = change.flicker.value_or(light.flicker)};
  hardware_.board.events.emit(EventKind::timeline, {{"light", light.level},
                                                    {"temperature", light.temperature},
                                                    {"flicker", light.flicker},
                                                    {"line", entry(index).line}});
}

void Timeline::perform(const scenario::ButtonChange& change, std::size_t index) {
  ++button_changes_;
  hardware_.bridge.set_button(change.pressed);
  hardware_.board.events.emit(EventKind::timeline,
                              {{"button", std::string_view(change.pressed ? "press" : "release")},
                               {"line", entry(index).line}});
  if (change.pressed && change.duration) {
    timers_.add(timer_for(index, TimeBase::as_at_start), *change.duration,
                [this, index, press = button_changes_] {
                  if (press == button_changes_) {
                    perform(scenario::ButtonChange{.pressed = false}, index);
                  }
                });
  }
}

void Timeline::perform(const faults::FaultSpec& spec, std::size_t index) {
  if (spec.measures_wall_time()) {
    note_wall_time(fmt::format("{} measures wall time between commands", name_of(index)));
  }
  faults_.start(spec, index, entry(index).line,
                spec.duration ? timer_for(index, spec.type->time_base) : TimeBase::stream);
}

void Timeline::perform(const scenario::Clear& clear, std::size_t /*index*/) {
  faults_.clear(clear.type);
}

}  // namespace ovcam::camera
