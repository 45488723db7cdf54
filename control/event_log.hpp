// The newest events of each camera. Cameras add to it and never wait; each viewer reads at its own
// pace, and misses what has been dropped by then.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "emulator/core/events.hpp"

namespace ovcam::control {

class EventLog {
 public:
  /// All that a viewer costs.
  struct Cursor {
    /// The ID of the last event that it has passed. IDs count from 1, through all cameras.
    std::uint64_t after = 0;
    /// Empty lets all through.
    std::vector<std::string> cameras;
    std::vector<emulator::EventKind> kinds;
    /// Of a fault's strikes that are waiting, it takes only the latest, which has the count.
    bool folds_strikes = false;
    /// For read(): how many events of each queue it has passed. Nothing if it wants none of them.
    std::vector<std::optional<std::uint64_t>> passed;
  };

  explicit EventLog(std::size_t cameras = 1);

  void add(const emulator::Event& event);
  [[nodiscard]] std::uint64_t last_id() const;

  /// The next batch as server-sent events. Empty if the cursor has reached the end.
  [[nodiscard]] std::string read(Cursor& cursor);

  /// `wake` is called at the first event after a read() that reached the end. It must not block.
  void on_news(std::function<void()> wake);

 private:
  struct Entry {
    std::uint64_t id = 0;
    std::string json;

    [[nodiscard]] std::size_t cost() const { return sizeof(Entry) + json.capacity(); }
  };

  /// One camera's events of one kind, or the strikes of one of its faults. It is never empty.
  struct Queue {
    std::string camera;
    emulator::EventKind kind;
    /// Empty unless it holds strikes.
    std::string fault;
    std::deque<Entry> entries;
    std::size_t bytes = 0;
    std::uint64_t dropped = 0;
    std::uint64_t last_dropped_id = 0;
  };

  struct CameraLog {
    std::vector<Queue*> queues;
    std::size_t bytes = 0;
  };

  Queue& queue_for(const emulator::Event& event, CameraLog& log);
  /// Drops from the largest queue, so that a flood of one kind pushes out no other.
  void trim(CameraLog& log) const;
  static std::optional<std::uint64_t> start_of(const Queue& queue, const Cursor& cursor);
  /// Appends one event. False at the end.
  bool read_one(Cursor& cursor, std::string& text);

  std::size_t bytes_for_each_;
  mutable std::mutex mutex_;
  std::deque<Queue> queues_;
  std::map<std::string, CameraLog, std::less<>> logs_;
  std::uint64_t last_id_ = 0;
  std::function<void()> wake_;
  bool awaited_ = false;
};

}  // namespace ovcam::control
