#include "protocol/usbredir/listener.hpp"

#include <cerrno>

#include <sys/socket.h>

#include "protocol/socket.hpp"
#include "support/log.hpp"

namespace ovcam::usbredir {

Listener::Listener(FileDescriptor socket, server::Exports& exports,
                   std::function<void(server::Import)> hand_over)
    : exports_(exports),
      hand_over_(std::move(hand_over)),
      socket_(loop_.executor(), socket.release()) {
  loop_.post([this] { accept(); });
}

void Listener::stop() {
  loop_.post([this] {
    socket_.close();
    pause_.cancel();
  });
  loop_.join();
}

void Listener::accept() {
  if (!socket_.is_open()) {
    return;
  }
  FileDescriptor peer(
      ::accept4(socket_.native_handle(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  const auto again = [this](EventLoop::Error) { accept(); };
  if (peer) {
    tune_connection(peer.get(), exports_.options().limits.silence_time);
    assign(std::move(peer), WallClock::now() + exports_.options().limits.drain_time);
  } else if (errno == EAGAIN || errno == ECONNABORTED) {
    socket_.async_wait(EventLoop::Stream::wait_read, again);
  } else {
    pause_.expires_after(std::chrono::milliseconds(100));
    pause_.async_wait(again);
  }
}

void Listener::assign(FileDescriptor socket, WallTime limit) {
  const std::string peer = peer_of(socket.get()).text();
  bool leaving = false;
  for (std::size_t index = 0; index < exports_.size() && socket && !leaving; ++index) {
    if (exports_.claim(index, socket.get())) {
      hand_over_({index, std::exchange(socket, {}), peer, server::Wire::usbredir});
    } else {
      leaving = WallClock::now() < limit && exports_.host_has_left(index);
    }
  }
  if (leaving && socket_.is_open()) {
    pause_.expires_after(std::chrono::milliseconds(2));
    pause_.async_wait([this, socket = std::move(socket), limit](EventLoop::Error) mutable {
      assign(std::move(socket), limit);
    });
    return;
  }
  if (socket) {
    log::warning(
        "closed the usbredir connection from {}: every camera has a host; --cameras adds more",
        peer);
  }
  loop_.post([this] { accept(); });
}

}  // namespace ovcam::usbredir
