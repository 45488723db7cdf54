#include "runner/vm/agent/forwarder.hpp"

#include <array>
#include <cerrno>
#include <stdexcept>
#include <thread>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/guest/network.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

bool send_whole(const FileDescriptor& socket, ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) {
      return false;
    }
    bytes = bytes.subspan(std::max<ssize_t>(count, 0));
  }
  return true;
}

bool receive_whole(const FileDescriptor& socket, ByteSpan bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::recv(socket.get(), bytes.data(), bytes.size(), MSG_WAITALL);
    if (count == 0 || (count < 0 && errno != EINTR)) {
      return false;
    }
    bytes = bytes.subspan(std::max<ssize_t>(count, 0));
  }
  return true;
}

void set_option(const FileDescriptor& socket, int level, int option, int value) {
  ::setsockopt(socket.get(), level, option, &value, sizeof value);
}

FileDescriptor connect_to_server() {
  FileDescriptor server(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(camera_port)};
  ::inet_pton(AF_INET, camera_address, &address.sin_addr);
  if (::connect(server.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    throw std::runtime_error("cannot reach the server: " + error_text(errno));
  }
  set_option(server, IPPROTO_TCP, TCP_NODELAY, 1);
  return server;
}

usbip::DeviceRecord import_device(const FileDescriptor& server, const std::string& busid) {
  Bytes request;
  usbip::encode(usbip::Operation{usbip::OperationCode::import}, request);
  usbip::encode_busid(busid, request);
  std::array<std::uint8_t, usbip::operation_size> reply{};
  std::array<std::uint8_t, usbip::record_size> record{};
  if (send_whole(server, request) && receive_whole(server, reply)) {
    const usbip::OperationStatus status = usbip::decode_operation(reply).status;
    if (status != usbip::OperationStatus::good) {
      throw std::runtime_error(status == usbip::OperationStatus::no_device ? "it is unplugged"
                               : status == usbip::OperationStatus::busy    ? "another host has it"
                                                                        : "the server refused it");
    }
    if (receive_whole(server, record)) {
      return usbip::decode_record(record);
    }
  }
  throw std::runtime_error("the server closed the connection");
}

}  // namespace

Forwarder::Forwarder(const std::string& busid)
    : server_(connect_to_server()), device_(import_device(server_, busid)) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::runtime_error("cannot make a socket (is CONFIG_UNIX set?): " + error_text(errno));
  }
  kernel_ = FileDescriptor(ends[0]);
  kernel_end_ = FileDescriptor(ends[1]);
  // A send that had to wait for room would leave half a reply.
  constexpr int room = 64 << 20;
  set_option(kernel_, SOL_SOCKET, SO_SNDBUFFORCE, room);
}

Forwarder::Ending Forwarder::run() {
  const auto carry = [this](void (Forwarder::*direction)(), Ending ending) {
    try {
      (this->*direction)();
    } catch (const std::exception& error) {
      say(fmt::format("failed the connection of camera {} broke: {}", device_.busid, error.what()));
    }
    {
      const std::lock_guard lock(mutex_);
      ending_ = ending_.value_or(ending);
    }
    // The kernel still reads the replies that it was sent.
    ::shutdown(kernel_.get(), SHUT_RD);
    ::shutdown(server_.get(), SHUT_RDWR);
  };
  {
    const std::jthread requests(carry, &Forwarder::forward_requests, Ending::detached);
    const std::jthread replies(carry, &Forwarder::forward_replies, Ending::unplugged);
  }
  return ending_.value_or(Ending::unplugged);
}

void Forwarder::forward_requests() {
  std::array<std::uint8_t, 16384> buffer;
  for (ssize_t count = 0; (count = ::read(kernel_.get(), buffer.data(), buffer.size())) > 0;) {
    Bytes bytes;
    {
      const std::lock_guard lock(mutex_);
      bytes = framer_.note_requests(ByteView(buffer).first(count));
    }
    send_whole(server_, bytes);  // if the server has gone, its last replies are still to be read
  }
}

void Forwarder::forward_replies() {
  // vhci-hcd's receiver is on this processor, and so cannot run before a send has ended.
  bind_to_processor(0, 0);
  set_priority(0, Priority::forwarder);
  Bytes reply(usbip::header_size);
  while (receive_whole(server_, ByteSpan(reply).first(usbip::header_size))) {
    std::size_t size = usbip::header_size;
    {
      const std::lock_guard lock(mutex_);
      size += framer_.body_size(reply);
    }
    reply.resize(std::max(reply.size(), size));
    const ByteSpan whole = ByteSpan(reply).first(size);
    if (!receive_whole(server_, whole.subspan(usbip::header_size))) {
      return;
    }
    send_whole(kernel_, whole);  // if the kernel has gone, the other direction says so
  }
}

}  // namespace ovcam::vm::agent
