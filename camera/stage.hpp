// Plays a timeline on one camera, whatever its bridge. The bridge's face tells it what happens.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "camera/active_faults.hpp"
#include "camera/camera.hpp"
#include "camera/schedule.hpp"
#include "camera/timers.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::camera {

class Stage {
 public:
  Stage(const scenario::Scenario& scenario, std::uint64_t seed, emulator::Board& board,
        emulator::Bridge& bridge);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  // Each of these takes the entries that it makes due into effect.

  /// A host has come. The first starts the scenario's time.
  void attached() { attached(hardware_.board.clock.now()); }
  void detached();
  /// The camera is about to serve a request, or to let time pass.
  void begin_turn();
  void request_served();
  /// The board's clock has advanced.
  void time_passed() { time_passed(hardware_.board.clock.now()); }
  // The same for a camera whose scenario time is not the board's.
  void attached(Duration now);
  void time_passed(Duration now);
  /// Before any fault sees the frame's first byte.
  void frame_starts(std::int64_t number);
  /// Ends what wall time has ended.
  void catch_up();
  /// The scenario time at which something next starts or ends.
  [[nodiscard]] std::optional<Duration> next_due() const;

  /// See Camera::apply().
  void apply(std::optional<scenario::Trigger> at, scenario::Action action);
  [[nodiscard]] const std::deque<scenario::Entry>& live_entries() const { return live_; }

  /// Shows `passing` to the faults that the first host will start, if it has yet to come.
  template <class Passing>
  void preview(Passing& passing) const {
    for (const std::size_t index : opening_faults_) {
      const auto fault = faults_.rehearse(std::get<faults::FaultSpec>(entry(index).action));
      if (auto* tap = dynamic_cast<faults::Tap<Passing>*>(fault.get())) {
        tap->tap(passing);
      }
    }
  }

  [[nodiscard]] ActiveFaults& faults() { return faults_; }
  [[nodiscard]] bool has_host() const { return host_ != Host::absent; }
  [[nodiscard]] faults::Cable& cable() { return cable_; }
  [[nodiscard]] std::vector<FaultReport> all_faults() const;
  [[nodiscard]] std::vector<FaultReport> active_faults() const;
  [[nodiscard]] std::optional<std::string> scene_failure() const { return sequence_->failure(); }

 private:
  [[nodiscard]] const scenario::Entry& entry(std::size_t index) const;
  [[nodiscard]] FaultReport report(std::size_t index) const;
  [[nodiscard]] TimeBase time_base() const;

  void tap_registers(faults::RegisterOwner chip);
  void enter(std::size_t index);
  void play_due();
  void play(std::size_t index);
  void prepare_next_scene();

  void perform(const scenario::SceneChange& change, std::size_t index);
  void perform(const scenario::LightChange& change, std::size_t index);
  void perform(const scenario::ButtonChange& change, std::size_t index);
  void perform(const faults::FaultSpec& spec, std::size_t index);
  void perform(const scenario::Clear& clear, std::size_t index);

  const scenario::Scenario& scenario_;
  faults::Cable cable_;
  faults::Hardware hardware_;
  /// The board's view owns it.
  scenes::Sequence* sequence_ = nullptr;

  /// They follow the scenario's own entries in the order of indexes.
  std::deque<scenario::Entry> live_;
  std::vector<bool> played_;
  Schedule schedule_;
  Schedule::Progress progress_;
  /// The trigger that names this moment: the last thing that has happened.
  scenario::Trigger moment_ = scenario::AtAttach{};
  /// What the host did last.
  enum class Host { absent, requesting, streaming } host_ = Host::absent;
  WaitingEntries coming_scenes_;
  std::vector<std::size_t> opening_faults_;
  std::uint64_t button_changes_ = 0;

  Timers timers_;
  ActiveFaults faults_;
  Site<faults::Turn> turns_{faults_};
  Site<faults::RegisterWrite> writes_{faults_};
  Site<faults::RegisterRead> reads_{faults_};
  Site<emulator::sccb::WireState> wire_{faults_, &hardware_.board.bus.wire};
  Site<emulator::sensor::FieldTiming> sync_{faults_, &hardware_.board.sensor.sync};
  Site<emulator::sensor::Output> output_{faults_, &hardware_.board.sensor.output};
};

}  // namespace ovcam::camera
