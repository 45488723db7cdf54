// The SCCB master (datasheet, 2.2.8 and 5.5).
//
// Its clock gains 1 ms with each control transfer and each packet. A cycle at full rate is thus
// over by the next transfer, as Linux assumes, while a large prescaler really shows "busy".
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "emulator/core/register_file.hpp"
#include "emulator/sccb/bus.hpp"

namespace ovcam::emulator::ov511 {

class SccbMaster {
 public:
  SccbMaster(RegisterFile& registers, sccb::Bus& bus, Events& events)
      : registers_(registers), bus_(bus), events_(events) {}

  void reset();
  /// A write of `value` to the control register.
  void command(std::uint8_t value);
  /// The host reads the data port.
  void check_data_read();
  /// Writes SPD to the sub-address SPA as soon as the bus is free.
  void queue_snapshot_write() { snapshot_write_queued_ = true; }
  [[nodiscard]] bool snapshot_write_pending() const {
    return snapshot_write_queued_ || (cycle_ && cycle_->is_for_snapshot);
  }

  void run_for(Duration time);

 private:
  struct Cycle {
    std::array<std::uint8_t, 3> phases{};
    int phase_count = 0;
    bool is_read = false;
    bool abort_on_no_acknowledge = false;
    bool is_for_snapshot = false;
    Duration bit_period{0};
    /// Empty while a busy bus keeps the cycle from starting.
    std::optional<Duration> start;
    bool tried = false;
    bool hung = false;
    int phases_done = 0;
    bool acknowledged = true;
  };

  [[nodiscard]] Cycle cycle_of_type(unsigned type) const;
  void launch(Cycle cycle);
  void continue_cycle();
  void make_phase();
  [[nodiscard]] int clocks_elapsed() const;
  void abort();
  void finish();

  RegisterFile& registers_;
  sccb::Bus& bus_;
  Events& events_;
  Duration now_{0};
  std::optional<Cycle> cycle_;
  bool snapshot_write_queued_ = false;
};

}  // namespace ovcam::emulator::ov511
