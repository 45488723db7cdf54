// The line as a TCP connection, which is how simulators of microcontrollers offer their ports.
#include <cerrno>
#include <utility>

#include <sys/socket.h>

#include "protocol/serial/port.hpp"

namespace ovcam::serial {
namespace {

class TcpPort final : public Port {
 public:
  explicit TcpPort(ListeningSocket socket) : listener_(std::move(socket)) {}

  [[nodiscard]] std::string name() const override {
    return std::string(tcp_scheme) + listener_.address.text();
  }

  Input read(ByteSpan buffer) override {
    if (state_ == State::open) {
      const ssize_t got = ::recv(client_.get(), buffer.data(), buffer.size(), 0);
      if (got > 0) {
        return {.length = static_cast<std::size_t>(got)};
      }
      if (got == 0) {
        state_ = State::only_listening;
      } else if (errno != EAGAIN && errno != EINTR) {
        state_ = State::over;
      }
    }
    FileDescriptor next(
        ::accept4(listener_.socket.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!next && state_ != State::over) {
      return {};
    }
    const bool had_client = static_cast<bool>(client_);
    client_ = std::move(next);
    state_ = client_ ? State::open : State::none;
    if (client_) {
      // A simulator may stand at a breakpoint for long.
      tune_connection(client_.get(), std::chrono::hours(1));
      // What the kernel holds, a SYNC can no longer abandon.
      const int small = 1 << 14;
      ::setsockopt(client_.get(), SOL_SOCKET, SO_SNDBUF, &small, sizeof small);
    }
    return {.hung_up = had_client};
  }

  std::size_t write(ByteView bytes) override {
    if (!client_) {
      return bytes.size();
    }
    const ssize_t taken = ::send(client_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (taken >= 0) {
      return static_cast<std::size_t>(taken);
    }
    if (errno == EAGAIN || errno == EINTR) {
      return 0;
    }
    // Commands that it sent before it went may still wait to be read.
    state_ = state_ == State::open ? State::open : State::over;
    return bytes.size();
  }

  std::array<Watch, 2> watch(const Backlog& backlog) override {
    if (state_ == State::only_listening && !backlog.pending) {
      state_ = State::over;
      ::shutdown(client_.get(), SHUT_RDWR);
    }
    return {{{client_.get(), state_ == State::open || state_ == State::over,
              client_ && backlog.blocked},
             {listener_.socket.get(), true}}};
  }

  /// The socket keeps listening, so that nothing else takes its port.
  void keep_unplugged() override {
    client_ = {};
    state_ = State::none;
    while (FileDescriptor(::accept4(listener_.socket.get(), nullptr, nullptr, SOCK_CLOEXEC))) {
    }
  }
  void plug_in() override {}

 private:
  /// A client that has sent its last byte, as `nc` does, still gets its replies.
  enum class State { none, open, only_listening, over };

  ListeningSocket listener_;
  FileDescriptor client_;
  State state_ = State::none;
};

}  // namespace

std::unique_ptr<Port> open_tcp_port(ListeningSocket socket) {
  return std::make_unique<TcpPort>(std::move(socket));
}

}  // namespace ovcam::serial
