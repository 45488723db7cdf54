// The newest events of all cameras. Cameras add to it and never wait; each viewer reads at its own
// pace, and misses what has been dropped by then.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "emulator/core/events.hpp"

namespace ovcam::control {

class EventLog {
 public:
  /// All that a viewer costs.
  struct Cursor {
    /// The ID of the last event that it has passed. IDs count from 1.
    std::uint64_t after = 0;
    /// Empty lets all through.
    std::vector<std::string> cameras;
    std::vector<emulator::EventKind> kinds;
  };

  void add(const emulator::Event& event);
  [[nodiscard]] std::uint64_t last_id() const;

  /// The next batch as server-sent events. Empty if the cursor has reached the end.
  [[nodiscard]] std::string read(Cursor& cursor);

  /// `wake` is called at the first event after a read() that reached the end. It must not block.
  void on_news(std::function<void()> wake);

 private:
  struct Entry {
    std::uint64_t id;
    emulator::EventKind kind;
    std::string camera;
    std::string json;

    [[nodiscard]] std::size_t cost() const { return sizeof(Entry) + json.size(); }
  };

  void drop_oldest();
  /// The first entry after that ID, which must not be the last.
  [[nodiscard]] const Entry& entry_after(std::uint64_t id) const;

  mutable std::mutex mutex_;
  std::deque<Entry> old_mistakes_;
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
  std::uint64_t last_id_ = 0;
  std::function<void()> wake_;
  bool awaited_ = false;
};

}  // namespace ovcam::control
