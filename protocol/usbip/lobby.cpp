#include "protocol/usbip/lobby.hpp"

#include <array>
#include <cerrno>
#include <list>

#include <sys/socket.h>

#include "protocol/event_loop.hpp"
#include "protocol/socket.hpp"
#include "protocol/usbip/handshake.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::usbip {

class Lobby::Hall {
 public:
  Hall(FileDescriptor listener, Roster& roster, std::function<void(Import)> hand_over)
      : roster_(roster),
        limits_(roster.options().limits),
        hand_over_(std::move(hand_over)),
        listener_(loop_.executor(), listener.release()),
        pause_(loop_.executor()) {}

  void start() {
    loop_.post([this] { accept(); });
  }

  void retry_imports() {
    loop_.post([this] {
      for (const VisitorPointer& visitor : std::list(visitors_)) {
        if (visitor->awaited_device) {
          import(visitor, *visitor->awaited_device);
        }
      }
    });
  }

  void stop() {
    loop_.post([this] {
      listener_.close();
      pause_.cancel();
      while (!visitors_.empty()) {
        dismiss(VisitorPointer(visitors_.front()));
      }
    });
    loop_.join();
  }

 private:
  using Error = EventLoop::Error;
  static constexpr std::chrono::milliseconds accept_pause{100};

  struct Visitor {
    Visitor(const EventLoop::Executor& executor, int descriptor)
        : socket(executor, descriptor),
          deadline(executor),
          busy_timer(executor),
          peer(peer_of(descriptor).text()) {}

    EventLoop::Stream socket;
    EventLoop::Timer deadline;
    EventLoop::Timer busy_timer;
    std::string peer;
    Handshake handshake;
    std::array<std::uint8_t, busid_size> received{};
    std::optional<std::size_t> awaited_device;
    Bytes reply;
  };
  using VisitorPointer = std::shared_ptr<Visitor>;

  void accept() {
    if (!listener_.is_open()) {
      return;
    }
    const int socket =
        ::accept4(listener_.native_handle(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    const int error = errno;
    if (socket >= 0) {
      admit(socket);
      loop_.post([this] { accept(); });
    } else if (error == EAGAIN || error == ECONNABORTED) {
      listener_.async_wait(EventLoop::Stream::wait_read, [this](Error) { accept(); });
    } else if (error == EMFILE && visitors_.size() > 1) {
      expel(VisitorPointer(visitors_.front()), "the server is out of file descriptors");
      loop_.post([this] { accept(); });
    } else {
      log::debug("cannot accept a connection: {}", error_text(error));
      pause_.expires_after(accept_pause);
      pause_.async_wait([this](Error) { accept(); });
    }
  }

  void admit(int socket) {
    if (visitors_.size() >= limits_.handshakes) {
      expel(VisitorPointer(visitors_.front()), "too many connections hold no camera");
    }
    tune_connection(socket, limits_.silence_time);
    const auto visitor = std::make_shared<Visitor>(loop_.executor(), socket);
    visitors_.push_back(visitor);
    visitor->deadline.expires_after(limits_.handshake_time);
    visitor->deadline.async_wait([this, visitor](Error) {
      if (visitor->socket.is_open()) {
        expel(visitor, "it did not list or import in time");
      }
    });
    read(visitor);
  }

  void read(const VisitorPointer& visitor) {
    const auto room = boost::asio::buffer(visitor->received, visitor->handshake.wanted());
    visitor->socket.async_read_some(room, [this, visitor](Error error, std::size_t count) {
      if (!visitor->socket.is_open()) {
        return;
      }
      if (!error) {
        take(visitor, ByteView(visitor->received).first(count));
      } else if (visitor->handshake.begun()) {
        expel(visitor, "it left in the middle of a message");
      } else {
        dismiss(visitor);
      }
    });
  }

  void take(const VisitorPointer& visitor, ByteView bytes) {
    try {
      visitor->handshake.receive(bytes);
    } catch (const ProtocolError& error) {
      expel(visitor, error.what());
      return;
    }
    if (visitor->handshake.wanted() > 0) {
      read(visitor);
    } else if (const auto busid = visitor->handshake.busid(); !busid) {
      list(visitor);
    } else if (const auto index = roster_.find(*busid)) {
      import(visitor, *index);
    } else {
      refuse(visitor, OperationStatus::no_device, "there is no such camera");
    }
  }

  /// Nothing for a device that is unplugged.
  std::optional<DeviceRecord> record(std::size_t index) {
    try {
      if (usb::Device& device = roster_.device(index); device.plugged_in()) {
        return make_record(device.identity(), index);
      }
    } catch (const std::exception& failure) {
      roster_.report_failure(index, failure.what());
    }
    return std::nullopt;
  }

  void list(const VisitorPointer& visitor) {
    std::vector<DeviceRecord> records;
    for (std::size_t index = 0; index < roster_.size(); ++index) {
      if (auto found = record(index)) {
        records.push_back(std::move(*found));
      }
    }
    encode(Operation{OperationCode::list_reply}, visitor->reply);
    encode_list(records, visitor->reply);
    send_and_dismiss(visitor, 0);
  }

  void import(const VisitorPointer& visitor, std::size_t index) {
    const auto found = record(index);
    if (!found) {
      refuse(visitor, OperationStatus::no_device, "it is unplugged");
    } else if (roster_.claim(index, visitor->socket.native_handle())) {
      Import accepted{index, FileDescriptor(visitor->socket.release()), visitor->peer};
      encode(Operation{OperationCode::import_reply}, accepted.reply);
      encode(*found, accepted.reply);
      dismiss(visitor);
      hand_over_(std::move(accepted));
    } else {
      visitor->awaited_device = index;
      refuse_if_still_busy(visitor);
    }
  }

  void refuse_if_still_busy(const VisitorPointer& visitor) {
    if (visitor->busy_timer.expiry() > EventLoop::Timer::clock_type::now()) {
      return;
    }
    visitor->busy_timer.expires_after(limits_.busy_time);
    visitor->busy_timer.async_wait([this, visitor](Error error) {
      if (error || !visitor->awaited_device) {
        return;
      }
      if (roster_.host_has_left(*visitor->awaited_device)) {
        refuse_if_still_busy(visitor);
      } else {
        refuse(visitor, OperationStatus::busy, "another host has it");
      }
    });
  }

  void refuse(const VisitorPointer& visitor, OperationStatus status, std::string_view reason) {
    log::info("{} cannot import '{}': {}", visitor->peer, *visitor->handshake.busid(), reason);
    visitor->awaited_device.reset();
    encode(Operation{OperationCode::import_reply, status}, visitor->reply);
    send_and_dismiss(visitor, 0);
  }

  void send_and_dismiss(const VisitorPointer& visitor, std::size_t done) {
    const auto rest = boost::asio::buffer(visitor->reply) + done;
    visitor->socket.async_write_some(rest, [this, visitor, done](Error error, std::size_t count) {
      if (error || done + count == visitor->reply.size()) {
        dismiss(visitor);
      } else {
        send_and_dismiss(visitor, done + count);
      }
    });
  }

  void expel(const VisitorPointer& visitor, std::string_view reason) {
    log::warning("closed the connection from {}: {}", visitor->peer, reason);
    dismiss(visitor);
  }

  void dismiss(const VisitorPointer& visitor) {
    Error ignored;
    std::ignore = visitor->socket.close(ignored);
    visitor->deadline.cancel();
    visitor->busy_timer.cancel();
    visitor->awaited_device.reset();
    visitors_.remove(visitor);
  }

  Roster& roster_;
  const Limits& limits_;
  std::function<void(Import)> hand_over_;
  EventLoop loop_{"usbip lobby"};
  EventLoop::Stream listener_;
  EventLoop::Timer pause_;
  std::list<VisitorPointer> visitors_;  // oldest first
};

Lobby::Lobby(FileDescriptor listener, Roster& roster, std::function<void(Import)> hand_over)
    : hall_(std::make_unique<Hall>(std::move(listener), roster, std::move(hand_over))) {}

Lobby::~Lobby() {
  stop();
}

void Lobby::start() {
  hall_->start();
}

void Lobby::device_released() {
  hall_->retry_imports();
}

void Lobby::stop() {
  hall_->stop();
}

}  // namespace ovcam::usbip
