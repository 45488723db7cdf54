// Output that waits for its time on the line, or for a host that is slow to read.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>

#include "protocol/serial/device.hpp"

namespace ovcam::serial {

class Transmitter {
 public:
  /// It is full past either of these.
  static constexpr std::size_t most_bytes = 1 << 20;
  static constexpr std::size_t most_bursts = 1 << 14;

  struct Burst {
    Bytes bytes;
    /// The silence before it.
    Duration pause{0};
    /// Zero sends it all at once.
    Duration byte_time{0};
    bool of_picture = false;
  };

  void queue(Burst burst, WallTime now);
  Backlog send(WallTime now, const Writer& write);

  /// Drops a picture or a backlog. A short reply or two would be out by now, and stay.
  void abandon(WallTime now);
  /// Drops what would lie in the host's own buffer, if that had room.
  void drop_overdue(WallTime now);
  void clear(WallTime now);

  [[nodiscard]] bool holds_picture() const;
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool full() const { return size_ >= most_bytes || queue_.size() >= most_bursts; }
  /// When the last byte so far is due to have left.
  [[nodiscard]] WallTime free_at() const { return free_at_; }

 private:
  struct Queued {
    Burst burst;
    WallTime start;
    std::size_t sent = 0;
  };

  std::deque<Queued> queue_;
  std::size_t size_ = 0;
  WallTime free_at_;
  bool blocked_ = false;
};

}  // namespace ovcam::serial
