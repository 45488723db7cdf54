#include "protocol/usbip/listener.hpp"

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

using server::Exports;
using server::Import;

class Listener::Impl {
 public:
  Impl(FileDescriptor listener, Exports& exports, std::function<void(Import)> hand_over)
      : exports_(exports),
        limits_(exports.options().limits),
        hand_over_(std::move(hand_over)),
        socket_(loop_.executor(), listener.release()),
        pause_(loop_.executor()) {}

  void start() {
    loop_.post([this] { accept(); });
  }

  void retry_imports() {
    loop_.post([this] {
      for (const PeerPointer& peer : std::list(peers_)) {
        if (peer->awaited_device) {
          import(peer, *peer->awaited_device);
        }
      }
    });
  }

  void stop() {
    loop_.post([this] {
      socket_.close();
      pause_.cancel();
      while (!peers_.empty()) {
        close(PeerPointer(peers_.front()));
      }
    });
    loop_.join();
  }

 private:
  using Error = EventLoop::Error;
  static constexpr std::chrono::milliseconds accept_pause{100};

  struct Peer {
    Peer(const EventLoop::Executor& executor, int descriptor)
        : socket(executor, descriptor),
          deadline(executor),
          busy_timer(executor),
          address(peer_of(descriptor).text()) {}

    EventLoop::Stream socket;
    EventLoop::Timer deadline;
    EventLoop::Timer busy_timer;
    std::string address;
    Handshake handshake;
    std::array<std::uint8_t, busid_size> received{};
    std::optional<std::size_t> awaited_device;
    Bytes reply;
  };
  using PeerPointer = std::shared_ptr<Peer>;

  void accept() {
    if (!socket_.is_open()) {
      return;
    }
    const int socket =
        ::accept4(socket_.native_handle(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    const int error = errno;
    if (socket >= 0) {
      add_peer(socket);
      loop_.post([this] { accept(); });
    } else if (error == EAGAIN || error == ECONNABORTED) {
      socket_.async_wait(EventLoop::Stream::wait_read, [this](Error) { accept(); });
    } else if (error == EMFILE && peers_.size() > 1) {
      close_with_warning(PeerPointer(peers_.front()), "the server is out of file descriptors");
      loop_.post([this] { accept(); });
    } else {
      log::debug("cannot accept a connection: {}", error_text(error));
      pause_.expires_after(accept_pause);
      pause_.async_wait([this](Error) { accept(); });
    }
  }

  void add_peer(int socket) {
    if (peers_.size() >= limits_.handshakes) {
      close_with_warning(PeerPointer(peers_.front()), "too many connections hold no camera");
    }
    tune_connection(socket, limits_.silence_time);
    const auto peer = std::make_shared<Peer>(loop_.executor(), socket);
    peers_.push_back(peer);
    peer->deadline.expires_after(limits_.handshake_time);
    peer->deadline.async_wait([this, peer](Error) {
      if (peer->socket.is_open()) {
        close_with_warning(peer, "it did not list or import in time");
      }
    });
    read(peer);
  }

  void read(const PeerPointer& peer) {
    const auto room = boost::asio::buffer(peer->received, peer->handshake.wanted());
    peer->socket.async_read_some(room, [this, peer](Error error, std::size_t count) {
      if (!peer->socket.is_open()) {
        return;
      }
      if (!error) {
        take(peer, ByteView(peer->received).first(count));
      } else if (peer->handshake.begun()) {
        close_with_warning(peer, "it left in the middle of a message");
      } else {
        close(peer);
      }
    });
  }

  void take(const PeerPointer& peer, ByteView bytes) {
    try {
      peer->handshake.receive(bytes);
    } catch (const ProtocolError& error) {
      close_with_warning(peer, error.what());
      return;
    }
    if (peer->handshake.wanted() > 0) {
      read(peer);
    } else if (const auto busid = peer->handshake.busid(); !busid) {
      list(peer);
    } else if (const auto index = exports_.find(*busid)) {
      import(peer, *index);
    } else {
      refuse(peer, OperationStatus::no_device, "there is no such camera");
    }
  }

  /// Nothing for a device that is unplugged.
  std::optional<DeviceRecord> record(std::size_t index) {
    try {
      if (usb::Device& device = exports_.device(index); device.plugged_in()) {
        return make_record(device.announced_descriptors(), index);
      }
    } catch (const std::exception& failure) {
      exports_.report_failure(index, failure.what());
    }
    return std::nullopt;
  }

  void list(const PeerPointer& peer) {
    std::vector<DeviceRecord> records;
    for (std::size_t index = 0; index < exports_.size(); ++index) {
      if (auto found = record(index)) {
        records.push_back(std::move(*found));
      }
    }
    encode(Operation{OperationCode::list_reply}, peer->reply);
    encode_list(records, peer->reply);
    send_and_close(peer, 0);
  }

  void import(const PeerPointer& peer, std::size_t index) {
    const auto found = record(index);
    if (!found) {
      refuse(peer, OperationStatus::no_device, "it is unplugged");
    } else if (exports_.claim(index, peer->socket.native_handle())) {
      Import accepted{index, FileDescriptor(peer->socket.release()), peer->address};
      encode(Operation{OperationCode::import_reply}, accepted.reply);
      encode(*found, accepted.reply);
      close(peer);
      hand_over_(std::move(accepted));
    } else {
      peer->awaited_device = index;
      refuse_if_still_busy(peer);
    }
  }

  void refuse_if_still_busy(const PeerPointer& peer) {
    if (peer->busy_timer.expiry() > EventLoop::Timer::clock_type::now()) {
      return;
    }
    peer->busy_timer.expires_after(limits_.busy_time);
    peer->busy_timer.async_wait([this, peer](Error error) {
      if (error || !peer->awaited_device) {
        return;
      }
      if (exports_.host_has_left(*peer->awaited_device)) {
        refuse_if_still_busy(peer);
      } else {
        refuse(peer, OperationStatus::busy, "another host has it");
      }
    });
  }

  void refuse(const PeerPointer& peer, OperationStatus status, std::string_view reason) {
    log::info("{} cannot import '{}': {}", peer->address, *peer->handshake.busid(), reason);
    peer->awaited_device.reset();
    encode(Operation{OperationCode::import_reply, status}, peer->reply);
    send_and_close(peer, 0);
  }

  void send_and_close(const PeerPointer& peer, std::size_t done) {
    const auto rest = boost::asio::buffer(peer->reply) + done;
    peer->socket.async_write_some(rest, [this, peer, done](Error error, std::size_t count) {
      if (error || done + count == peer->reply.size()) {
        close(peer);
      } else {
        send_and_close(peer, done + count);
      }
    });
  }

  void close_with_warning(const PeerPointer& peer, std::string_view reason) {
    log::warning("closed the connection from {}: {}", peer->address, reason);
    close(peer);
  }

  void close(const PeerPointer& peer) {
    Error ignored;
    std::ignore = peer->socket.close(ignored);
    peer->deadline.cancel();
    peer->busy_timer.cancel();
    peer->awaited_device.reset();
    peers_.remove(peer);
  }

  Exports& exports_;
  const server::Limits& limits_;
  std::function<void(Import)> hand_over_;
  EventLoop loop_{"usbip listener"};
  EventLoop::Stream socket_;
  EventLoop::Timer pause_;
  std::list<PeerPointer> peers_;  // oldest first
};

Listener::Listener(FileDescriptor listener, Exports& exports, std::function<void(Import)> hand_over)
    : impl_(std::make_unique<Impl>(std::move(listener), exports, std::move(hand_over))) {}

Listener::~Listener() {
  stop();
}

void Listener::start() {
  impl_->start();
}

void Listener::device_released() {
  impl_->retry_imports();
}

void Listener::stop() {
  impl_->stop();
}

}  // namespace ovcam::usbip
