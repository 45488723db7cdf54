#include "protocol/usbip/worker.hpp"

#include <array>
#include <cerrno>
#include <map>

#include <sys/socket.h>

#include "protocol/event_loop.hpp"
#include "protocol/handler_memory.hpp"
#include "protocol/usbip/session.hpp"
#include "support/log.hpp"

namespace ovcam::usbip {

struct Worker::Shop {
  Roster& roster;
  std::function<void()> on_release;
  EventLoop loop{"usbip cameras"};
  /// Each device's latest connection, which lives as long as it waits for something.
  std::map<std::size_t, std::weak_ptr<Link>> links;
};

/// Moves bytes between a socket and a session, and wakes the session when it asks.
class Worker::Link : public std::enable_shared_from_this<Link> {
 public:
  Link(Shop& shop, Import import)
      : shop_(shop),
        index_(import.index),
        peer_(std::move(import.peer)),
        socket_(shop.loop.executor(), import.socket.release()),
        timer_(shop.loop.executor()),
        session_(shop.roster.device(index_), index_,
                 {options().pace, options().limits, options().observer}, import.reply) {}

  void start() {
    log::info("{}: attached by {}", busid_of(index_), peer_);
    guarded([this] {
      shop_.roster.device(index_).attach([weak = weak_from_this()] {
        if (auto link = weak.lock()) {
          link->session_.unplug();
          EventLoop& loop = link->shop_.loop;
          loop.post([link = std::move(link)] { link->turn(); });
        }
      });
    });
    turn();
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
  struct Operation {
    HandlerMemory memory;
    bool pending = false;
  };

  [[nodiscard]] const Server::Options& options() const { return shop_.roster.options(); }

  /// Marks `operation` as under way. Its handler calls `outcome`, then takes a turn.
  template <class Outcome>
  auto begin(Operation& operation, Outcome outcome) {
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
      log::warning("{}: closed the connection from {}: {}", busid_of(index_), peer_, error.what());
      send();
      close();
    } catch (const std::exception& failure) {
      shop_.roster.report_failure(index_, failure.what());
      send();
      close();
    }
  }

  void turn() {
    if (attached_) {
      guarded([this] { serve(); });
    }
    if (!attached_ && socket_.is_open()) {
      linger();
    }
  }

  void serve() {
    const Time now = WallClock::now();
    session_.advance(now);
    send();
    const std::size_t before = std::exchange(memory_, session_.memory());
    if (!shop_.roster.account(before, memory_)) {
      throw ProtocolError("its transfers need more memory than the server has left for buffers");
    }
    if (session_.finished()) {
      log::info("{}: {}", busid_of(index_), session_.unplugged() ? "unplugged" : "detached");
      detach();
      ::shutdown(socket_.native_handle(), SHUT_WR);
      linger_until_ = now + options().limits.drain_time;
      return;
    }
    if (session_.wants_input()) {
      read();
    }
    if (!session_.output().empty() && can_send_ && !writing_.pending) {
      socket_.async_wait(EventLoop::Stream::wait_write, begin(writing_, [](Error) {}));
    }
    wake_at(can_send_ || session_.output().empty() ? session_.next_turn(now) : now, now);
  }

  /// Closing with requests unread would reset the connection, and lose the last replies.
  void linger() {
    const Time now = WallClock::now();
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
                                session_.end_input();
                              } else if (attached_) {
                                session_.receive(ByteView(received_).first(count));
                              }
                            }));
  }

  void send() {
    const ByteView output = session_.output();
    if (output.empty() || !can_send_) {
      return;
    }
    const ssize_t count =
        ::send(socket_.native_handle(), output.data(), output.size(), MSG_NOSIGNAL);
    if (count > 0) {
      session_.sent(static_cast<std::size_t>(count));
    } else if (errno != EAGAIN) {
      can_send_ = false;
      session_.end_output();
    }
  }

  void wake_at(Time when, Time now) {
    if (when <= now) {
      if (!yielding_.pending) {
        shop_.loop.post(begin(yielding_, [] {}));
      }
    } else if (sleeping_.pending) {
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
      shop_.roster.device(index_).detach();
    } catch (const std::exception& failure) {
      shop_.roster.report_failure(index_, failure.what());
    }
    std::ignore = shop_.roster.account(memory_, 0);
    shop_.roster.release(index_);
    shop_.on_release();
  }

  Shop& shop_;
  std::size_t index_;
  std::string peer_;
  EventLoop::Stream socket_;
  EventLoop::Timer timer_;
  Session session_;
  Operation reading_;
  Operation writing_;
  Operation sleeping_;
  Operation yielding_;
  std::array<std::uint8_t, 8192> received_;
  bool attached_ = true;
  bool can_read_ = true;
  bool can_send_ = true;
  std::size_t memory_ = 0;
  Time linger_until_;
};

Worker::Worker(Roster& roster, std::function<void()> on_release)
    : shop_(new Shop{roster, std::move(on_release)}) {}

Worker::~Worker() {
  shop_->loop.post([shop = shop_.get()] {
    for (const auto& [index, weak] : shop->links) {
      if (const auto link = weak.lock()) {
        link->close();
      }
    }
  });
  shop_->loop.join();
}

void Worker::serve(Import import) {
  shop_->loop.post([shop = shop_.get(), import = std::move(import)]() mutable {
    std::weak_ptr<Link>& latest = shop->links[import.index];
    if (const auto lingering = latest.lock()) {
      lingering->close();
    }
    const auto link = std::make_shared<Link>(*shop, std::move(import));
    latest = link;
    link->start();
  });
}

}  // namespace ovcam::usbip
