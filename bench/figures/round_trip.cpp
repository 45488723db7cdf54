#include "bench/figures/round_trip.hpp"

#include <array>
#include <stdexcept>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include "protocol/socket.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::bench {
namespace {

void make_blocking(const FileDescriptor& socket) {
  tune_connection(socket.get(), std::chrono::minutes(1));
  ::fcntl(socket.get(), F_SETFL, 0);
}

void echo(const FileDescriptor& listener) {
  pollfd waiting{listener.get(), POLLIN, 0};
  ::poll(&waiting, 1, -1);
  const FileDescriptor socket(::accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC));
  make_blocking(socket);
  std::array<std::uint8_t, 512> bytes{};
  for (ssize_t count = 0; (count = ::recv(socket.get(), bytes.data(), bytes.size(), 0)) > 0;) {
    ::send(socket.get(), bytes.data(), count, MSG_NOSIGNAL);
  }
}

}  // namespace

Pinger::Pinger(const Address& server, std::jthread echo)
    : echo_(std::move(echo)),
      socket_(connect_to(server, std::chrono::seconds(5))),
      reply_size_(usbip::header_size) {
  constexpr usb::Setup read_custom_id = {0xc0, 3, 0, 0x5f, 1};
  make_blocking(socket_);
  encode(usbip::Submit{.seqnum = 1, .in = true, .buffer_length = 1, .setup = read_custom_id},
         request_);
}

Pinger Pinger::of_camera(const Address& server, int index) {
  Pinger pinger(server, {});
  Bytes import;
  encode(usbip::Operation{usbip::OperationCode::import}, import);
  usbip::encode_busid(fmt::format("1-{}", index + 1), import);
  pinger.exchange(import, usbip::operation_size + usbip::record_size);
  ++pinger.reply_size_;
  return pinger;
}

Pinger Pinger::of_echo() {
  ListeningSocket listener = listen_on({}, "the echo");
  return {listener.address, std::jthread(echo, std::move(listener.socket))};
}

double Pinger::microseconds() {
  const auto start = std::chrono::steady_clock::now();
  exchange(request_, reply_size_);
  return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start)
      .count();
}

void Pinger::exchange(ByteView request, std::size_t reply_size) {
  reply_.resize(reply_size);
  if (::send(socket_.get(), request.data(), request.size(), MSG_NOSIGNAL) != std::ssize(request) ||
      ::recv(socket_.get(), reply_.data(), reply_.size(), MSG_WAITALL) != std::ssize(reply_)) {
    throw std::runtime_error("a round trip got no reply");
  }
}

}  // namespace ovcam::bench
