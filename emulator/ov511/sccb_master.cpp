#include "emulator/ov511/sccb_master.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr Duration full_rate_bit_period{10'695};  // 93.5 kHz
/// When the timer is off, a hung cycle is given up as the timer's five bits overflow.
constexpr int timer_overflow = 32;

/// Clocks from the launch to the end of a phase, with one for the start condition.
constexpr int clocks_through(int phases) {
  return 1 + phases * sccb::bits_per_phase;
}

}  // namespace

void SccbMaster::reset() {
  abort();
  snapshot_write_queued_ = false;
  registers_.poke(field::idle.address, field::idle.with(1));
}

void SccbMaster::command(std::uint8_t value) {
  const bool may_abort = field::enabort.of(value) != 0;
  if (field::startsccb.of(value) == 0) {
    if (may_abort) {
      abort();
    }
    return;
  }
  if (registers_.is_set(field::rst_sccb)) {
    events_.report(rule::sccb_launch_under_reset,
                   "a cycle was launched with the SCCB master in reset; clear bit 1 of RST (0x50)");
    return;
  }
  if (cycle_) {
    events_.report(rule::sccb_launch_while_busy,
                   "a cycle was launched before the last had ended, and is lost; poll 0x40 until "
                   "IDLE (bit 0) is set");
    return;
  }
  if (!registers_.is_set(field::en_sys)) {
    events_.report(rule::sccb_without_en_sys,
                   "a cycle was launched while the sensor is powered down, so nothing answers; "
                   "write 1 to EN_SYS (0x53) first");
    registers_.set(field::noack, 1);
    return;
  }
  Cycle cycle = cycle_of_type(field::type.of(value));
  cycle.abort_on_no_acknowledge = may_abort;
  if (((cycle.phases[0] & sccb::read_bit) != 0) != cycle.is_read) {
    events_.report(rule::sccb_wrong_direction,
                   fmt::format("a {} cycle went to ID 0x{:02x}; put the sensor's even write ID in "
                               "SID (0x41) and that ID plus 1 in SRA (0x44)",
                               cycle.is_read ? "read" : "write", cycle.phases[0]));
  }
  launch(cycle);
}

void SccbMaster::check_data_read() {
  if (cycle_ && cycle_->is_read) {
    events_.report(rule::sccb_data_read_early,
                   "SIO-0 (0x45) was read during the read cycle, and holds an old byte; poll 0x40 "
                   "until IDLE (bit 0) is set");
  }
}

void SccbMaster::run_for(Duration time) {
  if (snapshot_write_queued_ && !cycle_ && !registers_.is_set(field::rst_sccb)) {
    snapshot_write_queued_ = false;
    launch({.phases = {registers_.peek(field::sid.address), registers_.peek(field::spa.address),
                       registers_.peek(field::spd.address)},
            .phase_count = 3,
            .is_for_snapshot = true});
  }
  if (cycle_ && !cycle_->start) {
    bus_.rest_until(now_);
    const sccb::WireState wire =
        bus_.start(cycle_->bit_period, cycle_->is_read, std::exchange(cycle_->tried, true));
    if (!wire.busy) {
      cycle_->start = now_;
      cycle_->hung = wire.timeout;
    }
  }
  now_ += time;
  if (cycle_ && cycle_->start) {
    continue_cycle();
  }
}

SccbMaster::Cycle SccbMaster::cycle_of_type(unsigned type) const {
  const auto byte = [this](const BitField& source) { return registers_.peek(source.address); };
  switch (type) {
    case 0:
      return {.phases = {byte(field::sid), byte(field::swa), byte(field::sio_0)}, .phase_count = 3};
    case 1:
      return {.phases = {byte(field::sid), byte(field::sma)}, .phase_count = 2};
    default:
      return {.phases = {byte(field::sra)}, .phase_count = 2, .is_read = true};
  }
}

void SccbMaster::launch(Cycle cycle) {
  cycle.bit_period = full_rate_bit_period * (registers_.get(field::psc) + 1);
  cycle_ = cycle;
  registers_.poke(field::idle.address, 0);
}

void SccbMaster::continue_cycle() {
  const int clocks = clocks_elapsed();
  const int limit = static_cast<int>(registers_.get(field::tmo));
  if (cycle_->hung) {
    if (clocks >= (limit > 0 ? limit : timer_overflow)) {
      registers_.set(field::tmout, 1);
      cycle_->acknowledged = false;
      bus_.stop();
      finish();
    }
    return;
  }
  while (cycle_->phases_done < cycle_->phase_count &&
         clocks >= clocks_through(cycle_->phases_done + 1)) {
    make_phase();
  }
  if (limit > 0 && std::min(clocks, clocks_through(cycle_->phase_count)) >= limit) {
    registers_.set(field::tmout, 1);
  }
  if (cycle_->phases_done == cycle_->phase_count) {
    bus_.stop();
    finish();
  }
}

void SccbMaster::make_phase() {
  const int phase = cycle_->phases_done++;
  if (cycle_->is_read && phase > 0) {
    registers_.set(field::sio_0, bus_.read());
  } else if (!bus_.write(cycle_->phases.at(phase))) {
    cycle_->acknowledged = false;
    if (cycle_->abort_on_no_acknowledge) {
      cycle_->phase_count = cycle_->phases_done;
    }
  }
}

int SccbMaster::clocks_elapsed() const {
  return static_cast<int>((now_ - *cycle_->start) / cycle_->bit_period);
}

void SccbMaster::abort() {
  if (!cycle_) {
    return;
  }
  if (cycle_->start) {
    const int bits = cycle_->hung ? 0 : clocks_elapsed() - clocks_through(cycle_->phases_done);
    bus_.break_off(cycle_->phases.at(cycle_->phases_done), std::clamp(bits, 0, 8));
  }
  cycle_->acknowledged = false;
  finish();
}

void SccbMaster::finish() {
  registers_.set(field::noack, cycle_->acknowledged ? 0 : 1);
  registers_.set(field::idle, 1);
  cycle_.reset();
}

}  // namespace ovcam::emulator::ov511
