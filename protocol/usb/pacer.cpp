#include "protocol/usb/pacer.hpp"

#include <algorithm>

namespace ovcam::usb {

Pacer::Booking Pacer::book(std::size_t packets, std::chrono::microseconds bus_interval,
                           WallTime now) {
  const auto interval = std::chrono::round<std::chrono::nanoseconds>(bus_interval / speed_);
  const bool host_was_idle = booked_++ == 0;
  most_booked_ = std::max(most_booked_, booked_);
  if (pace_ == Pace::fast) {
    return {.due = now};
  }
  std::int64_t missed = 0;
  if (!std::exchange(streaming_, true)) {
    booked_until_ = std::max(booked_until_, now);
  } else if (host_was_idle) {
    // Counted from the last reply, so that a late server is never blamed on the host.
    const auto idle = (now - last_answer_) / interval * interval;
    if (pace_ == Pace::free) {
      booked_until_ += idle;
      missed = std::clamp<std::chrono::nanoseconds>(idle, {}, missed_limit_) / interval;
    } else if (idle > turnaround) {
      booked_until_ = now;
    }
  }
  booked_until_ =
      std::max(booked_until_, now - catch_up_) + interval * static_cast<std::int64_t>(packets);
  return {booked_until_, static_cast<std::size_t>(missed)};
}

void Pacer::answered(WallTime now) {
  --booked_;
  last_answer_ = now;
  has_answered_ = true;
}

void Pacer::cancelled() {
  if (--booked_ == 0) {
    stop();
    booked_until_ = {};
  }
}

void Pacer::stop() {
  streaming_ = has_answered_ = false;
  most_booked_ = booked_;
}

}  // namespace ovcam::usb
