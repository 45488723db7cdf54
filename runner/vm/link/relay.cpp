#include "runner/vm/link/relay.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <string_view>

#include <fcntl.h>
#include <unistd.h>

namespace ovcam::vm {

// A pipe that polls as writable takes PIPE_BUF bytes without blocking.
Relay::Relay(int from, int to, std::string end_mark)
    : from_(from),
      to_(to),
      most_at_once_((::fcntl(to, F_GETFL) & O_NONBLOCK) != 0 ? SSIZE_MAX : PIPE_BUF),
      end_mark_(std::move(end_mark)) {}

pollfd Relay::awaited() const {
  if (done()) {
    return {-1, 0, 0};
  }
  return writable_ > 0 ? pollfd{to_, POLLOUT, 0} : pollfd{from_, POLLIN, 0};
}

void Relay::step() {
  if (writable_ > 0) {
    drain();
  } else {
    fill();
  }
}

void Relay::fill() {
  std::array<char, 32768> buffer;
  const ssize_t count = ::read(from_, buffer.data(), buffer.size());
  if (count < 0 && (errno == EAGAIN || errno == EINTR)) {
    return;
  }
  ended_ = count <= 0;
  pending_.append(buffer.data(), std::max<ssize_t>(count, 0));
  writable_ = pending_.size();
  if (ended_ || end_mark_.empty()) {
    return;
  }
  if (const auto mark = pending_.find(end_mark_); mark != std::string::npos) {
    pending_.resize(writable_ = mark);
    ended_ = true;
  } else if (const auto start = pending_.rfind(end_mark_.front());
             start != std::string::npos &&
             end_mark_.starts_with(std::string_view(pending_).substr(start))) {
    writable_ = start;
  }
}

void Relay::drain() {
  const ssize_t count = ::write(to_, pending_.data(), std::min(writable_, most_at_once_));
  if (count >= 0) {
    constexpr std::size_t kept = 8192;
    recent_.append(pending_, 0, count);
    recent_.erase(0, recent_.size() - std::min(recent_.size(), kept));
    pending_.erase(0, count);
    writable_ -= count;
  } else if (errno != EAGAIN && errno != EINTR) {
    error_ = errno;
  }
}

}  // namespace ovcam::vm
