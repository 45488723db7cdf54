// When, by the wall clock, each transfer of an isochronous or interrupt endpoint is due.
#pragma once

#include <chrono>
#include <cstddef>

#include "protocol/wall_clock.hpp"

namespace ovcam::usb {

class Pacer {
 public:
  /// A paced host that takes longer than this to ask again is slow, and the stream waits for it.
  static constexpr std::chrono::milliseconds turnaround{20};

  struct Booking {
    WallTime due;
    /// The packets that went by before this transfer's first.
    std::size_t missed = 0;
  };

  /// See TransferLimits and TransferEngine::Settings.
  Pacer(Pace pace, std::chrono::milliseconds missed_limit, std::chrono::milliseconds catch_up,
        double speed)
      : pace_(pace), missed_limit_(missed_limit), catch_up_(catch_up), speed_(speed) {}

  /// Gives the next `packets` service intervals to a transfer.
  [[nodiscard]] Booking book(std::size_t packets, std::chrono::microseconds bus_interval,
                             WallTime now);
  /// A booked transfer's reply has left, or the host has taken the transfer back.
  void answered(WallTime now);
  void cancelled();
  /// The host has ended its stream, so the time until the next transfer is not missed.
  void stop();

  /// The host has as many transfers booked as it keeps in flight, so it has dealt with every reply.
  [[nodiscard]] bool host_has_caught_up() const { return has_answered_ && booked_ == most_booked_; }
  /// All that is booked is due this much sooner.
  void skip(WallClock::duration time) { booked_until_ -= time; }

 private:
  Pace pace_;
  std::chrono::milliseconds missed_limit_;
  std::chrono::milliseconds catch_up_;
  double speed_;
  bool streaming_ = false;
  std::size_t booked_ = 0;
  // Both are of this stream.
  std::size_t most_booked_ = 0;
  bool has_answered_ = false;
  WallTime booked_until_;
  WallTime last_answer_;
};

}  // namespace ovcam::usb
