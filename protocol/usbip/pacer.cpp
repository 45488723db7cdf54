#include "protocol/usbip/pacer.hpp"

#include <algorithm>

namespace ovcam::usbip {

Pacer::Booking Pacer::book(std::size_t packets, Time now) {
  using std::chrono::milliseconds;
  const bool host_was_idle = booked_++ == 0;
  if (pace_ == Pace::fast) {
    return {.due = now};
  }
  milliseconds missed{0};
  if (!std::exchange(streaming_, true)) {
    booked_until_ = std::max(booked_until_, now);
  } else if (host_was_idle) {
    // Counted from the last reply, so that a late server is never blamed on the host.
    const auto idle = std::chrono::floor<milliseconds>(now - last_answer_);
    if (pace_ == Pace::free) {
      booked_until_ += idle;
      missed = std::clamp(idle, milliseconds(0), missed_limit_);
    } else if (idle > turnaround) {
      booked_until_ = now;
    }
  }
  booked_until_ = std::max(booked_until_, now - catch_up) + milliseconds(packets);
  return {booked_until_, static_cast<std::size_t>(missed.count())};
}

void Pacer::answered(Time now) {
  --booked_;
  last_answer_ = now;
}

void Pacer::cancelled() {
  if (--booked_ == 0) {
    streaming_ = false;
    booked_until_ = {};
  }
}

}  // namespace ovcam::usbip
