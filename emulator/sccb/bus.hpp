// The two wires of the Serial Camera Control Bus, worked phase by phase (SCCB specification, 3.2).
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "emulator/core/clock.hpp"
#include "emulator/core/events.hpp"
#include "emulator/core/seam.hpp"
#include "emulator/sccb/slave.hpp"

namespace ovcam::emulator::sccb {

inline constexpr int bits_per_phase = 9;

/// What is wrong with the wires, asked at the start of each cycle. A sound bus sets nothing.
struct WireState {
  bool reading = false;         // given by the master: the cycle is a read
  bool retry = false;           // likewise: this cycle has found the bus busy before
  bool no_acknowledge = false;  // no slave hears the cycle
  bool stale_data = false;      // a read gives the byte of the read before
  bool busy = false;            // the cycle cannot start; the master tries again each millisecond
  bool timeout = false;         // the cycle does not end; the master's timer gives it up
};

/// The levels of the wires from `time` on. The bus keeps its own time, which only it uses.
struct Levels {
  Duration time;
  bool sio_c;
  bool sio_d;

  /// Reads an event of the kind `wires`.
  [[nodiscard]] static Levels of(const Event& event) {
    return {Duration(event.get<std::int64_t>("bus_time_ns")), event.get<bool>("sio_c"),
            event.get<bool>("sio_d")};
  }
};

class Bus {
 public:
  explicit Bus(Events& events) : events_(events) {}

  void connect(Slave& slave) { slaves_.push_back(&slave); }

  /// Begins a cycle whose bits each take `bit_period`. On a busy bus nothing begins. After a
  /// time-out the master makes no phases, and calls stop() when it gives up.
  WireState start(Duration bit_period, bool reading = false, bool retry = false);
  /// A phase that the master drives. True if a slave pulled the ninth bit low.
  bool write(std::uint8_t byte);
  /// A phase that a slave drives. With none selected the pull-up gives 0xff.
  std::uint8_t read();
  /// The master leaves a phase after `bits` of its bits, and stops.
  void break_off(std::uint8_t byte, int bits);
  void stop();

  /// Lets the wires rest until at least `time`.
  void rest_until(Duration time);
  /// In suspend the master holds both wires low (section 3.3).
  void suspend(bool suspended);

  Seam<WireState> wire;

 private:
  void clock_out(unsigned bits, int count);
  void drive(bool sio_c, bool sio_d, Duration hold);
  void record(std::uint8_t byte);

  Events& events_;
  std::vector<Slave*> slaves_;
  bool wires_wanted_ = false;
  Levels levels_{Duration{0}, true, true};
  Duration bit_period_{0};
  WireState state_;
  std::vector<Slave*> selected_;
  std::array<std::uint8_t, 3> phases_{};
  std::size_t phase_count_ = 0;
  std::uint8_t last_read_ = 0;
};

}  // namespace ovcam::emulator::sccb
