#include "emulator/ov528/sccb_master.hpp"

#include "emulator/ov528/fields.hpp"

namespace ovcam::emulator::ov528 {

void SccbMaster::run(std::uint8_t command) {
  if (field::sccb_start.of(command) != 0 && state_ == State::idle) {
    state_ = State::awaiting_id;
  }
  if (field::sccb_write_byte.of(command) != 0) {
    write(registers_.get(field::sccw));
  }
  if (field::sccb_read_byte.of(command) != 0) {
    registers_.set(field::sccr, state_ == State::running ? bus_.read() : 0xff);
  }
  if (field::sccb_read_bit.of(command) != 0) {
    registers_.set(field::sccr, acknowledged_ ? 0 : 1);
  }
  if (field::sccb_stop.of(command) != 0) {
    if (state_ == State::running || state_ == State::timed_out) {
      bus_.stop();
    }
    state_ = State::idle;
    registers_.set(field::sccb_busy, 0);
  }
}

void SccbMaster::write(std::uint8_t byte) {
  if (state_ == State::awaiting_id) {
    constexpr int half_crystal = 24'000'000;
    const Duration bit_period =
        Duration{std::chrono::seconds(registers_.get(field::sscs) + 1)} / half_crystal;
    const sccb::WireState wire = bus_.start(bit_period, (byte & sccb::read_bit) != 0);
    state_ = wire.busy ? State::idle : wire.timeout ? State::timed_out : State::running;
    registers_.set(field::sccb_busy, state_ != State::running ? 1 : 0);
  }
  acknowledged_ = state_ == State::running && bus_.write(byte);
}

}  // namespace ovcam::emulator::ov528
