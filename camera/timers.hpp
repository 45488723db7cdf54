// The ends of things that last `for` a time.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <utility>

#include "emulator/core/clock.hpp"
#include "faults/catalogue.hpp"

namespace ovcam::camera {

using emulator::Duration;

using faults::TimeBase;

/// No thread runs these. Only a call to the camera could tell, and each first calls run_due().
class Timers {
 public:
  /// It lags the board's clock while faults look at a packet, whose millisecond is not yet over.
  void set_stream_time(emulator::Duration time) { stream_time_ = time; }

  void add(TimeBase base, emulator::Duration delay, std::function<void()> action) {
    queue(base).emplace(now(base) + delay, std::move(action));
  }

  void run_due() {
    for (const TimeBase base : {TimeBase::stream, TimeBase::wall}) {
      Queue& waiting = queue(base);
      while (!waiting.empty() && waiting.begin()->first <= now(base)) {
        waiting.extract(waiting.begin()).mapped()();
      }
    }
  }

  /// The stream time of the first that waits for one.
  [[nodiscard]] std::optional<emulator::Duration> next_in_stream() const {
    return stream_.empty() ? std::nullopt : std::optional(stream_.begin()->first);
  }

 private:
  using Queue = std::multimap<emulator::Duration, std::function<void()>>;

  Queue& queue(TimeBase base) { return base == TimeBase::stream ? stream_ : wall_; }
  [[nodiscard]] emulator::Duration now(TimeBase base) const {
    return base == TimeBase::stream ? stream_time_
                                    : std::chrono::steady_clock::now().time_since_epoch();
  }

  emulator::Duration stream_time_{0};
  Queue stream_;
  Queue wall_;
};

}  // namespace ovcam::camera
