#include "emulator/sccb/bus.hpp"

#include <algorithm>

namespace ovcam::emulator::sccb {

WireState Bus::start(Duration bit_period, bool reading, bool retry) {
  bit_period_ = bit_period;
  wires_wanted_ = events_.wanted(EventKind::wires);
  state_ = wire.pass({.reading = reading, .retry = retry});
  if (state_.busy) {
    return state_;
  }
  selected_.clear();
  phase_count_ = 0;
  drive(true, true, bit_period_ / 2);
  drive(true, false, bit_period_ / 2);
  return state_;
}

bool Bus::write(std::uint8_t byte) {
  if (phase_count_ == 0) {
    for (Slave* slave : slaves_) {
      if (!state_.no_acknowledge && slave->select(byte)) {
        selected_.push_back(slave);
      }
    }
  } else if ((phases_[0] & read_bit) == 0) {
    for (Slave* slave : selected_) {
      slave->receive(byte);
    }
  }
  record(byte);
  const bool acknowledged = !selected_.empty();
  clock_out(byte << 1U | (acknowledged ? 0 : 1), bits_per_phase);
  return acknowledged;
}

std::uint8_t Bus::read() {
  // SIO_D is open drain: where slaves disagree, the low level wins.
  std::uint8_t byte = 0xff;
  if ((phases_[0] & read_bit) != 0) {
    for (Slave* slave : selected_) {
      byte &= slave->send();
    }
  }
  if (state_.stale_data) {
    byte = last_read_;
  }
  last_read_ = byte;
  record(byte);
  clock_out(byte << 1U | 1, bits_per_phase);  // the master drives the NA bit high
  return byte;
}

void Bus::break_off(std::uint8_t byte, int bits) {
  clock_out(byte >> (8 - bits), bits);
  for (Slave* slave : selected_) {
    slave->miss_ninth_bit();
  }
  stop();
}

void Bus::stop() {
  drive(false, levels_.sio_d, bit_period_ / 4);
  drive(false, false, bit_period_ / 4);
  drive(true, false, bit_period_ / 4);
  drive(true, true, bit_period_ / 4);

  const bool is_read = (phases_[0] & read_bit) != 0;
  std::array<Detail, 5> details;
  std::size_t count = 0;
  details[count++] = {"cycle", phase_count_ == 0   ? "broken"
                               : is_read           ? "read"
                               : phase_count_ >= 3 ? "write"
                                                   : "set-address"};
  const std::array<std::string_view, 3> keys = {"id", is_read ? "data" : "sub_address", "data"};
  for (std::size_t phase = 0; phase < std::min<std::size_t>(phase_count_, is_read ? 2 : 3);
       ++phase) {
    details[count++] = {keys[phase], Hex{phases_[phase]}};
  }
  details[count++] = {"acknowledged", !selected_.empty()};
  events_.emit(EventKind::sccb, std::span(details).first(count));
  selected_.clear();
}

void Bus::rest_until(Duration time) {
  levels_.time = std::max(levels_.time, time);
}

void Bus::suspend(bool suspended) {
  // SIO_D moves only while SIO_C is low, so that no slave sees a start or a stop.
  constexpr Duration settle{1250};
  wires_wanted_ = events_.wanted(EventKind::wires);
  drive(false, levels_.sio_d, settle);
  drive(false, !suspended, settle);
  drive(!suspended, !suspended, settle);
}

void Bus::clock_out(unsigned bits, int count) {
  for (int bit = count - 1; bit >= 0; --bit) {
    const bool level = ((bits >> bit) & 1) != 0;
    drive(false, levels_.sio_d, bit_period_ / 4);
    drive(false, level, bit_period_ / 4);
    drive(true, level, bit_period_ / 2);
  }
}

void Bus::drive(bool sio_c, bool sio_d, Duration hold) {
  const bool changed = sio_c != levels_.sio_c || sio_d != levels_.sio_d;
  levels_.sio_c = sio_c;
  levels_.sio_d = sio_d;
  if (changed && wires_wanted_) {
    events_.emit(EventKind::wires,
                 {{"bus_time_ns", levels_.time.count()}, {"sio_c", sio_c}, {"sio_d", sio_d}});
  }
  levels_.time += hold;
}

void Bus::record(std::uint8_t byte) {
  if (phase_count_ < phases_.size()) {
    phases_[phase_count_] = byte;
  }
  ++phase_count_;
}

}  // namespace ovcam::emulator::sccb
