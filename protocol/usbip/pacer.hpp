// When, by the wall clock, each isochronous reply is due.
#pragma once

#include <chrono>
#include <cstddef>

#include "protocol/usbip/pace.hpp"

namespace ovcam::usbip {

using WallClock = std::chrono::steady_clock;
using Time = WallClock::time_point;
inline constexpr Time never = Time::max();

class Pacer {
 public:
  /// A paced host that takes longer than this to ask again is slow, and the stream waits for it.
  static constexpr std::chrono::milliseconds turnaround{20};
  /// The most lateness of the server's own that the stream makes up for.
  static constexpr std::chrono::milliseconds catch_up{250};

  struct Booking {
    Time due;
    /// The packets that went by before this transfer's first.
    std::size_t missed = 0;
  };

  Pacer(Pace pace, std::chrono::milliseconds missed_limit)
      : pace_(pace), missed_limit_(missed_limit) {}

  /// Gives the next `packets` milliseconds to a transfer.
  [[nodiscard]] Booking book(std::size_t packets, Time now);
  /// A booked transfer's reply has left, or the host has taken the transfer back.
  void answered(Time now);
  void cancelled();
  /// The host has ended its stream, so the time until the next transfer is not missed.
  void stop() { streaming_ = false; }

 private:
  Pace pace_;
  std::chrono::milliseconds missed_limit_;
  bool streaming_ = false;
  std::size_t booked_ = 0;
  Time booked_until_;
  Time last_answer_;
};

}  // namespace ovcam::usbip
