#include "protocol/server/worker.hpp"

#include <array>
#include <cerrno>
#include <map>

#include <sys/socket.h>

#include "protocol/event_loop.hpp"
#include "protocol/handler_memory.hpp"
#include "protocol/usbip/session.hpp"
#include "protocol/usbredir/session.hpp"
#include "support/log.hpp"

namespace ovcam::server {

namespace {

std::unique_ptr<Session> make_session(Exports& exports, const Import& import) {
  const Server::Options& options = exports.options();
  const Session::Settings settings{
      options.pace, options.limits,
      options.observer_of ? options.observer_of(import.index) : nullptr, options.speed,
      &exports.host_is_idle(import.index)};
  if (import.wire == Wire::usbredir) {
    return std::make_unique<usbredir::Session>(exports.device(import.index), settings);
  }
  return std::make_unique<usbip::Session>(exports.device(import.index), settings, import.reply);
}

}  // namespace

struct Worker::Impl {
  Exports& exports;
  std::function<void()> on_release;
  EventLoop loop{"usb cameras"};
  /// Each device's latest connection, which lives as long as it waits for something.
  std::map<std::size_t, std::weak_ptr<Connection>> connections;

  /// In a rack, to set a timer and to wake for it costs more than a transfer. So many connections
  /// share their wake-ups, a little late, which no later transfer inherits.
  [[nodiscard]] WallTime shared_wake_time(WallTime when) const {
    constexpr std::size_t rack = 16;
    using Tick = std::chrono::duration<std::int64_t, std::ratio<4, 1000>>;
    return connections.size() < rack || when == never
               ? when
               : WallTime(std::chrono::ceil<Tick>(when.time_since_epoch()));
  }
};

/// Moves bytes between a socket and a session, and wakes the session when it asks.
class Worker::Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Impl& worker, Import import)
      : worker_(worker),
        index_(import.index),
        peer_(std::move(import.peer)),
        socket_(worker.loop.executor(), import.socket.release()),
        timer_(worker.loop.executor()),
        session_(make_session(worker.exports, import)) {}

  void start() {
    log::info("{}: attached by {}", usb::busid_of(index_), peer_);
    guarded([this] {
      session_->start([weak = weak_from_this()] {
        if (auto connection = weak.lock()) {
          EventLoop& loop = connection->worker_.loop;
          loop.post([connection = std::move(connection)] { connection->turn(); });
        }
      });
    });
    turn();
  }

  void turn() {
    if (attached_) {
      guarded([this] { serve(); });
    }
    if (!attached_ && socket_.is_open()) {
      linger();
    }
  }

  void close() {
    detach();
    Error ignored;
    std::ignore = socket_.close(ignored);
    timer_.cancel();
  }

 private:
  using Error = EventLoop::Error;

  /// An asynchronous operation, of which one at a time is under way.
  struct AsyncOperation {
    HandlerMemory memory;
    bool pending = false;
  };

  [[nodiscard]] const Server::Options& options() const { return worker_.exports.options(); }

  /// Marks `operation` as under way. Its handler calls `outcome`, then takes a turn.
  template <class Outcome>
  auto begin(AsyncOperation& operation, Outcome outcome) {
    operation.pending = true;
    return operation.memory.bind([self = shared_from_this(), &operation, outcome](auto... result) {
      operation.pending = false;
      outcome(result...);
      self->turn();
    });
  }

  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (const ProtocolError& error) {
      log::warning("{}: closed the connection from {}: {}", usb::busid_of(index_), peer_,
                   error.what());
      send();
      close();
    } catch (const std::exception& failure) {
      worker_.exports.report_failure(index_, failure.what());
      send();
      close();
    }
  }

  void serve() {
    const WallTime now = WallClock::now();
    session_->advance(now);
    send();
    const std::size_t before = std::exchange(memory_, session_->memory());
    if (!worker_.exports.account(before, memory_)) {
      throw ProtocolError("its transfers need more memory than the server has left for buffers");
    }
    if (session_->finished()) {
      log::info("{}: {}", usb::busid_of(index_), session_->unplugged() ? "unplugged" : "detached");
      detach();
      ::shutdown(socket_.native_handle(), SHUT_WR);
      linger_until_ = now + options().limits.drain_time;
      return;
    }
    if (session_->wants_input()) {
      read();
    }
    if (!session_->output().empty() && can_send_ && !writing_.pending) {
      socket_.async_wait(EventLoop::Stream::wait_write, begin(writing_, [](Error) {}));
    }
    wake_at(can_send_ || session_->output().empty() ? session_->next_turn(now) : now, now);
  }

  /// Closing with requests unread would reset the connection, and lose the last replies.
  void linger() {
    const WallTime now = WallClock::now();
    if (!can_read_ || now >= linger_until_) {
      close();
    } else {
      read();
      wake_at(linger_until_, now);
    }
  }

  void read() {
    if (reading_.pending || !can_read_) {
      return;
    }
    socket_.async_read_some(boost::asio::buffer(received_),
                            begin(reading_, [this](Error error, std::size_t count) {
                              if (error) {
                                can_read_ = false;
                                session_->end_input();
                              } else if (attached_) {
                                session_->receive(ByteView(received_).first(count));
                              }
                            }));
  }

  void send() {
    const ByteView output = session_->output();
    if (output.empty() || !can_send_) {
      return;
    }
    const ssize_t count =
        ::send(socket_.native_handle(), output.data(), output.size(), MSG_NOSIGNAL);
    if (count > 0) {
      session_->sent(static_cast<std::size_t>(count));
    } else if (errno != EAGAIN) {
      can_send_ = false;
      session_->end_output();
    }
  }

  void wake_at(WallTime when, WallTime now) {
    if (when <= now) {
      if (!yielding_.pending) {
        worker_.loop.post(begin(yielding_, [] {}));
      }
      return;
    }
    when = worker_.shared_wake_time(when);
    if (sleeping_.pending) {
      // Waking early is harmless, so only an earlier time is worth a system call.
      if (when < timer_.expiry()) {
        timer_.cancel();
      }
    } else if (when != never) {
      timer_.expires_at(when);
      timer_.async_wait(begin(sleeping_, [](Error) {}));
    }
  }

  void detach() {
    if (!std::exchange(attached_, false)) {
      return;
    }
    try {
      session_->detach();
    } catch (const std::exception& failure) {
      worker_.exports.report_failure(index_, failure.what());
    }
    std::ignore = worker_.exports.account(memory_, 0);
    worker_.exports.release(index_);
    worker_.on_release();
  }

  Impl& worker_;
  std::size_t index_;
  std::string peer_;
  EventLoop::Stream socket_;
  EventLoop::Timer timer_;
  std::unique_ptr<Session> session_;
  AsyncOperation reading_;
  AsyncOperation writing_;
  AsyncOperation sleeping_;
  AsyncOperation yielding_;
  std::array<std::uint8_t, 8192> received_;
  bool attached_ = true;
  bool can_read_ = true;
  bool can_send_ = true;
  std::size_t memory_ = 0;
  WallTime linger_until_;
};

Worker::Worker(Exports& exports, std::function<void()> on_release)
    : impl_(new Impl{exports, std::move(on_release)}) {}

Worker::~Worker() {
  impl_->loop.post([worker = impl_.get()] {
    for (const auto& [index, weak] : worker->connections) {
      if (const auto connection = weak.lock()) {
        connection->close();
      }
    }
  });
  impl_->loop.join();
}

void Worker::wake(std::size_t index) {
  impl_->loop.post([worker = impl_.get(), index] {
    if (const auto connection = worker->connections[index].lock()) {
      connection->turn();
    }
  });
}

void Worker::serve(Import import) {
  impl_->loop.post([worker = impl_.get(), import = std::move(import)]() mutable {
    std::weak_ptr<Connection>& latest = worker->connections[import.index];
    if (const auto lingering = latest.lock()) {
      lingering->close();
    }
    const auto connection = std::make_shared<Connection>(*worker, std::move(import));
    latest = connection;
    connection->start();
  });
}

}  // namespace ovcam::server
