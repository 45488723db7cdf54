// A USB serial adapter's receive buffer, which gives the host its bytes in bursts.
#pragma once

#include <algorithm>
#include <cstddef>

#include "protocol/serial/device.hpp"

namespace ovcam::serial {

/// A burst leaves `latency` after its first byte came, or as soon as the buffer is full.
class LatencyTimer {
 public:
  /// The most that one read() of a Linux terminal gives.
  static constexpr std::size_t capacity = 4095;

  explicit LatencyTimer(Duration latency) : latency_(latency) {}

  /// Device::transmit(), through the buffer.
  Backlog transmit(Device& device, WallTime now, const Writer& write) {
    if (latency_ == Duration::zero()) {
      return device.transmit(now, write);
    }
    while (true) {
      Backlog backlog = device.transmit(now, [&](ByteView bytes) { return take(bytes, now); });
      const bool full = held_.size() == capacity;
      const bool due = !held_.empty() && (full || now >= due_);
      if (due) {
        held_.erase(held_.begin(), held_.begin() + write(held_));
        due_ = now;
      }
      if (!held_.empty()) {
        return {.pending = true,
                .blocked = due,
                .deadline = std::min(backlog.deadline, due ? never : due_)};
      }
      if (!full) {
        return backlog;
      }
    }
  }

  void clear() { held_.clear(); }

 private:
  std::size_t take(ByteView bytes, WallTime now) {
    if (held_.empty()) {
      due_ = now + latency_;
    }
    bytes = bytes.first(std::min(bytes.size(), capacity - held_.size()));
    held_.insert(held_.end(), bytes.begin(), bytes.end());
    return bytes.size();
  }

  Duration latency_;
  Bytes held_;
  WallTime due_;
};

}  // namespace ovcam::serial
