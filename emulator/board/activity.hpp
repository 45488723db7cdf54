// The moments of a camera's work at which a timeline may act.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/core/clock.hpp"

namespace ovcam::emulator {

/// This base does nothing, which gives a camera that plays no scenario.
class ActivityListener {
 public:
  virtual ~ActivityListener() = default;

  virtual void attached() {}
  virtual void detached() {}
  /// The camera is about to serve a request or a packet.
  virtual void begin_turn() {}
  virtual void request_served() {}
  /// Before any fault sees the frame's first byte.
  virtual void frame_starts(std::int64_t /*number*/) {}
  /// Its last byte has passed the faults.
  virtual void frame_ended(std::int64_t /*number*/) {}

  // A camera calls one of these two. Each gives the time since the first host came.

  /// Time as its packets count it.
  virtual void stream_time_passed(Duration /*now*/) {}
  virtual void wall_time_passed(Duration /*now*/) {}
  /// The next such time at which the listener has something to do.
  [[nodiscard]] virtual std::optional<Duration> next_due() const { return std::nullopt; }
};

}  // namespace ovcam::emulator
