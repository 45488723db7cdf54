#include "protocol/serial/server.hpp"

#include <array>
#include <exception>
#include <utility>

#include "protocol/event_loop.hpp"
#include "protocol/serial/latency_timer.hpp"
#include "support/log.hpp"

namespace ovcam::serial {

class Server::Impl {
 public:
  Impl(std::unique_ptr<Port> port, Device& device, Duration latency)
      : port_(std::move(port)), device_(device), adapter_(latency) {
    const auto wake = [this] { loop_.post([this] { turn(); }); };
    device_.wake_with(wake);
    wake();
  }

  bool stop() {
    device_.wake_with(nullptr);
    loop_.post([this] {
      // A host that never stops sending must not keep the program alive.
      for (int reads = 0; reads < 8 && turn(); ++reads) {
      }
      stop_waiting();
      stopped_ = true;
    });
    loop_.join();
    return !failed_;
  }

 private:
  /// False if it took no input.
  bool turn() {
    if (stopped_ || failed_) {
      return false;
    }
    stop_waiting();
    try {
      if (!follow_cable()) {
        return false;
      }
      const bool took_input = take_input();
      const Backlog backlog = transmit();
      if (took_input) {
        loop_.post([this] { turn(); });
      } else {
        wait(backlog);
      }
      return took_input;
    } catch (const std::exception& error) {
      log::error("the camera on {} has failed, and answers no more: {}", port_->name(),
                 error.what());
      failed_ = true;
      stop_waiting();
      return false;
    }
  }

  /// False while the adapter is out.
  bool follow_cable() {
    if (device_.plugged_in()) {
      if (std::exchange(unplugged_, false)) {
        port_->plug_in();
      }
      return true;
    }
    if (!std::exchange(unplugged_, true)) {
      hang_up(WallClock::now());
    }
    port_->keep_unplugged();
    wake_at(WallClock::now() + std::chrono::milliseconds(5));
    return false;
  }

  void hang_up(WallTime now) {
    adapter_.clear();
    device_.hang_up(now);
  }

  bool take_input() {
    std::array<std::uint8_t, 4096> buffer;
    const WallTime before = WallClock::now();
    const Port::Input input = port_->read(buffer);
    const Arrival arrival{WallClock::now(), input.baud};
    if (input.hung_up) {
      hang_up(arrival.time);
    } else if (input.flushed) {
      device_.flush(arrival.time);
    } else if (input.length == 0) {
      device_.rest(before);
      return false;
    }
    for (ByteView left = ByteView(buffer).first(input.length); !left.empty();) {
      left = left.subspan(device_.receive(left, arrival));
      transmit();
    }
    return true;
  }

  Backlog transmit() {
    return adapter_.transmit(device_, WallClock::now(),
                             [this](ByteView bytes) { return port_->write(bytes); });
  }

  void wait(const Backlog& backlog) {
    for (auto stream = watched_.begin(); const Port::Watch& watch : port_->watch(backlog)) {
      if (watch.reading || watch.writing) {
        stream->assign(watch.descriptor);
      }
      if (watch.reading) {
        stream->async_wait(EventLoop::Stream::wait_read, next_turn());
      }
      if (watch.writing) {
        stream->async_wait(EventLoop::Stream::wait_write, next_turn());
      }
      ++stream;
    }
    wake_at(backlog.deadline);
  }

  void wake_at(WallTime time) {
    if (time != never) {
      timer_.expires_at(time);
      timer_.async_wait(next_turn());
    }
  }

  std::function<void(EventLoop::Error)> next_turn() {
    return [this](EventLoop::Error error) {
      if (!error) {
        turn();
      }
    };
  }

  /// The descriptors are the port's, which may close them at its next call.
  void stop_waiting() {
    for (EventLoop::Stream& stream : watched_) {
      std::ignore = stream.release();
    }
    timer_.cancel();
  }

  std::unique_ptr<Port> port_;
  Device& device_;
  LatencyTimer adapter_;
  bool unplugged_ = false;
  bool stopped_ = false;
  bool failed_ = false;
  EventLoop loop_{"serial"};
  std::array<EventLoop::Stream, 2> watched_ = {EventLoop::Stream(loop_.executor()),
                                               EventLoop::Stream(loop_.executor())};
  EventLoop::Timer timer_{loop_.executor()};
};

Server::Server(std::unique_ptr<Port> port, Device& device, const Wiring& wiring) {
  device.connect(wiring);
  impl_ = std::make_unique<Impl>(std::move(port), device, wiring.latency_timer);
}

Server::~Server() {
  stop();
}

bool Server::stop() {
  return impl_->stop();
}

}  // namespace ovcam::serial
