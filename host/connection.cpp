#include "host/connection.hpp"

#include <array>
#include <cerrno>
#include <system_error>

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include "host/error.hpp"
#include "protocol/socket.hpp"
#include "support/interrupts.hpp"

namespace ovcam::host {

Connection::Connection(const Address& server, std::chrono::milliseconds patience)
    : name_(server.text()), patience_(patience) {
  try {
    socket_ = connect_to(server, patience);
  } catch (const std::system_error& error) {
    throw CameraError(fmt::format("{}; start a server there with `ovcam serve`", error.what()));
  }
  tune_connection(socket_.get(), std::chrono::minutes(1));
}

void Connection::send(ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      await(POLLOUT);
    } else {
      return;
    }
  }
}

ByteView Connection::receive(std::size_t count) {
  while (received_.size() < count) {
    std::array<std::uint8_t, 1 << 16> piece;
    const ssize_t got = ::recv(socket_.get(), piece.data(), piece.size(), 0);
    if (got > 0) {
      received_.append(ByteView(piece).first(static_cast<std::size_t>(got)));
    } else if (got < 0 && errno == EAGAIN) {
      await(POLLIN);
    } else {
      broken_ = true;
      throw CameraError(fmt::format("the camera was unplugged: {} closed the connection", name_));
    }
  }
  const ByteView bytes = received_.view().first(count);
  received_.consume(count);
  return bytes;
}

bool Connection::readable_within(std::chrono::milliseconds limit) {
  return !received_.empty() || ready(POLLIN, limit);
}

bool Connection::ready(short event, std::chrono::milliseconds limit) const {
  // After Ctrl-C, a server that answers still gets the time to stop its camera.
  constexpr int grace_ms = 1000;
  pollfd watched{socket_.get(), event, 0};
  return wait_for_event(socket_.get(), event, limit) ||
         (was_interrupted() && ::poll(&watched, 1, grace_ms) > 0);
}

void Connection::await(short event) {
  if (!ready(event, patience_)) {
    broken_ = true;
    if (was_interrupted()) {
      throw Interrupted();
    }
    throw CameraError(fmt::format("{} has not answered for {:g} s; is it a running USB/IP server?",
                                  name_, std::chrono::duration<double>(patience_).count()));
  }
}

}  // namespace ovcam::host
