// Which entries of a timeline have come due. Entries that wait cost the stream nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "scenario/scenario.hpp"

namespace ovcam::camera {

using emulator::Duration;

/// Entries by their index, the one with the lowest threshold on top.
using WaitingEntries =
    std::priority_queue<std::pair<std::int64_t, std::size_t>,
                        std::vector<std::pair<std::int64_t, std::size_t>>, std::greater<>>;

class Schedule {
 public:
  /// How far a run has come. Time and frame are -1 until the first.
  struct Progress {
    std::int64_t nanoseconds = -1;
    std::int64_t frame = -1;
    std::int64_t requests = 0;
    std::int64_t ended_frame = -1;
  };

  void add(std::size_t index, const scenario::Trigger& trigger);
  void note_write(faults::RegisterRef target);

  /// The entries that are now due, in the timeline's order. Each is given once.
  [[nodiscard]] std::vector<std::size_t> take_due(const Progress& progress);
  /// The time of the first entry that waits for one.
  [[nodiscard]] std::optional<Duration> next_time() const {
    return by_time_.empty() ? std::nullopt : std::optional(Duration{by_time_.top().first});
  }

 private:
  WaitingEntries by_time_;
  WaitingEntries by_frame_;
  WaitingEntries by_ended_frame_;
  WaitingEntries by_requests_;
  std::map<faults::RegisterRef, std::vector<std::size_t>> by_write_;
  std::vector<std::size_t> due_;
};

}  // namespace ovcam::camera
