#include "protocol/serial/transmitter.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace ovcam::serial {
namespace {

/// The answer to a SYNC, which clients want in one piece.
constexpr std::int64_t smallest_piece = 12;
constexpr Duration shortest_sleep = std::chrono::milliseconds(2);

/// Bytes leave in pieces, each when its first byte is due.
std::size_t bytes_due(const Transmitter::Burst& burst, Duration since_start) {
  if (since_start < Duration::zero()) {
    return 0;
  }
  if (burst.byte_time == Duration::zero()) {
    return burst.bytes.size();
  }
  const std::int64_t piece =
      std::max<std::int64_t>(smallest_piece, shortest_sleep / burst.byte_time);
  return std::min<std::size_t>(burst.bytes.size(),
                               (since_start / (piece * burst.byte_time) + 1) * piece);
}

}  // namespace

void Transmitter::queue(Burst burst, WallTime now) {
  const WallTime start = std::max(now, free_at_) + burst.pause;
  free_at_ = start + std::ssize(burst.bytes) * burst.byte_time;
  size_ += burst.bytes.size();
  queue_.push_back({std::move(burst), start});
}

Backlog Transmitter::send(WallTime now, const Writer& write) {
  blocked_ = false;
  for (; !queue_.empty(); queue_.pop_front()) {
    auto& [burst, start, sent] = queue_.front();
    if (const std::size_t due = bytes_due(burst, now - start); due > sent) {
      const std::size_t taken = write(ByteView(burst.bytes).subspan(sent, due - sent));
      sent += taken;
      size_ -= taken;
      blocked_ = sent < due;
    }
    if (blocked_) {
      return {.pending = true, .blocked = true};
    }
    if (sent < burst.bytes.size()) {
      return {.pending = true,
              .deadline = start + static_cast<std::int64_t>(sent) * burst.byte_time};
    }
  }
  return {};
}

void Transmitter::abandon(WallTime now) {
  if (blocked_ || size_ > 2 * smallest_piece || holds_picture()) {
    clear(now);
  }
}

void Transmitter::drop_overdue(WallTime now) {
  if (blocked_) {
    send(now, [](ByteView bytes) { return bytes.size(); });
  }
}

bool Transmitter::holds_picture() const {
  return std::ranges::any_of(queue_, [](const Queued& one) { return one.burst.of_picture; });
}

void Transmitter::clear(WallTime now) {
  queue_.clear();
  size_ = 0;
  blocked_ = false;
  free_at_ = std::min(free_at_, now);
}

}  // namespace ovcam::serial
