// Plays a scenario's timeline on one camera, whatever its bridge.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "camera/active_faults.hpp"
#include "camera/fault_report.hpp"
#include "camera/schedule.hpp"
#include "camera/timers.hpp"
#include "emulator/board/activity.hpp"
#include "protocol/usb/device.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::camera {

class Timeline final : public emulator::ActivityListener {
 public:
  /// For the camera `index`, from 0. Throws InputError if the first scene cannot be made.
  Timeline(const scenario::Scenario& scenario, int index, emulator::Board& board,
           emulator::Bridge& bridge);
  Timeline(const Timeline&) = delete;
  Timeline& operator=(const Timeline&) = delete;

  // Each of these takes the entries that it makes due into effect.

  /// The first host starts the scenario's time.
  void attached() override;
  void detached() override;
  void signalled(usb::BusSignal signal);
  void begin_turn() override;
  void request_served() override;
  void frame_starts(std::int64_t number) override;
  void frame_ended(std::int64_t number) override;
  void stream_time_passed(Duration now) override;
  void wall_time_passed(Duration now) override;
  [[nodiscard]] std::optional<Duration> next_due() const override;

  /// Ends what wall time has ended.
  void catch_up();

  /// See Camera::apply().
  void apply(std::optional<scenario::Trigger> at, scenario::Action action);
  [[nodiscard]] const std::deque<scenario::Entry>& live_entries() const { return live_; }

  /// Shows `passing` to the faults that the first host will start, if it has yet to come.
  template <class Passing>
  void preview(Passing passing) const {
    for (const std::size_t index : opening_faults_) {
      const auto fault = faults_.make_inactive(std::get<faults::FaultSpec>(entry(index).action));
      emulator::Seam<Passing> seam;
      seam.offer(*fault);
      seam.pass(passing);
    }
  }

  /// See Camera::wall_time_causes(). A cause counts once.
  void note_wall_time(std::string cause);
  [[nodiscard]] const std::vector<std::string>& wall_time_causes() const {
    return wall_time_causes_;
  }

  [[nodiscard]] ActiveFaults& faults() { return faults_; }
  [[nodiscard]] bool has_host() const { return host_ != Host::absent; }
  [[nodiscard]] std::int64_t attaches() const { return attaches_; }
  [[nodiscard]] std::int64_t requests() const { return progress_.requests; }
  [[nodiscard]] faults::Cable& cable() { return cable_; }
  [[nodiscard]] std::vector<FaultReport> all_faults() const;
  [[nodiscard]] std::vector<FaultReport> active_faults() const;
  [[nodiscard]] const scenes::Sequence& scenes() const { return *sequence_; }

 private:
  [[nodiscard]] const scenario::Entry& entry(std::size_t index) const;
  [[nodiscard]] FaultReport report(std::size_t index) const;
  /// The timer on which the entry's `for` is to run.
  [[nodiscard]] TimeBase timer_for(std::size_t index, TimeBase base);
  [[nodiscard]] std::string name_of(std::size_t index) const;
  void tap_registers(faults::RegisterOwner chip);
  void time_passed(Duration now);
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
  std::int64_t attaches_ = 0;
  std::int64_t requests_at_attach_ = 0;
  /// The scenario's time is wall time, as on a serial camera.
  bool follows_wall_time_ = false;
  std::vector<std::string> wall_time_causes_;
  WaitingEntries coming_scenes_;
  std::vector<std::size_t> opening_faults_;
  std::uint64_t button_changes_ = 0;

  Timers timers_;
  ActiveFaults faults_;
  emulator::Seam<faults::Turn> turns_;
  emulator::Seam<faults::RegisterWrite> writes_;
  emulator::Seam<faults::RegisterRead> reads_;
};

}  // namespace ovcam::camera
