// A device on a serial line, as a transport sees it: bytes in, bytes out, and no I/O of its own.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>

#include "protocol/wall_clock.hpp"
#include "support/bytes.hpp"

namespace ovcam::serial {

using Duration = std::chrono::nanoseconds;

inline constexpr int usual_baud = 115'200;
inline constexpr int slowest_four_wire_rate = 1'000'000;
inline constexpr int fastest_four_wire_rate = 2'000'000;

enum class Bus { rs232, four_wire };

struct Wiring {
  Bus bus = Bus::rs232;
  /// In bits a second: the 4-wire bus's clock, or the rate of a host that cannot show its own.
  int rate = usual_baud;
  /// Output takes the wall time that it would on the line.
  bool paced = true;
  /// See LatencyTimer. Zero passes bytes on as they come.
  Duration latency_timer{0};
};

/// Bytes that came together have the same.
struct Arrival {
  WallTime time;
  /// The host's rate, where the transport can tell.
  std::optional<int> baud;
};

/// What is left after a device has transmitted.
struct Backlog {
  /// Output is left, whether due or not.
  bool pending = false;
  /// The transport took less than was due.
  bool blocked = false;
  /// When to call again, if nothing comes before.
  WallTime deadline = never;
};

/// Returns how many of the bytes it took. It must not wait.
using Writer = std::function<std::size_t(ByteView)>;

class Device {
 public:
  virtual ~Device() = default;

  /// Before any other call.
  virtual void connect(const Wiring& wiring) = 0;
  /// Takes bytes up to the end of a command, and returns how many.
  virtual std::size_t receive(ByteView bytes, const Arrival& arrival) = 0;
  /// The host has sent nothing more up to `now`. Only this runs time-outs out, so that a
  /// transport that is kept waiting for the processor causes none.
  virtual void rest(WallTime now) = 0;
  /// Offers `write` the output that is due.
  virtual Backlog transmit(WallTime now, const Writer& write) = 0;
  /// The host has thrown its unread input away.
  virtual void flush(WallTime now) = 0;
  /// The host has closed its end. The device keeps its power.
  virtual void hang_up(WallTime now) = 0;

  /// False while the host's adapter is out, and at least once after each unplug.
  [[nodiscard]] virtual bool plugged_in() { return true; }
  /// Any thread may call `wake`, to have the transport look at the device. Null ends that.
  virtual void wake_with(const std::function<void()>& /*wake*/) {}
};

}  // namespace ovcam::serial
