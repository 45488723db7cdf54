#include "protocol/socket.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>
#include <vector>

#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

struct SocketAddress {
  sockaddr_storage storage{};
  socklen_t size = sizeof storage;

  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }

  Address numeric() {
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    if (::getnameinfo(get(), size, host.data(), host.size(), port.data(), port.size(),
                      NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
      return {"unknown"};
    }
    return {host.data(), static_cast<std::uint16_t>(std::stoi(port.data()))};
  }

  [[nodiscard]] FileDescriptor open() const {
    return FileDescriptor(
        ::socket(storage.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  }
};

/// IPv4 first, so that "localhost" means the same on every machine.
std::vector<SocketAddress> resolve(const Address& address) {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* list = nullptr;
  const int error =
      ::getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &list);
  if (error != 0) {
    throw InputError(fmt::format("cannot find the host '{}': {}; give a number such as 127.0.0.1",
                                 address.host, ::gai_strerror(error)));
  }
  std::vector<SocketAddress> found;
  // IPv4 first.
  for (const bool is_ipv4 : {true, false}) {
    for (const addrinfo* entry = list; entry != nullptr; entry = entry->ai_next) {
      if ((entry->ai_family == AF_INET) == is_ipv4) {
        SocketAddress& next = found.emplace_back();
        next.size = entry->ai_addrlen;
        std::memcpy(&next.storage, entry->ai_addr, next.size);
      }
    }
  }
  ::freeaddrinfo(list);
  return found;
}

void set_option(int socket, int level, int name, int value) {
  ::setsockopt(socket, level, name, &value, sizeof value);
}

/// 0 or an errno.
int try_to_connect(int socket, SocketAddress& target, std::chrono::milliseconds patience) {
  if (::connect(socket, target.get(), target.size) == 0) {
    return 0;
  }
  if (errno != EINPROGRESS) {
    return errno;
  }
  pollfd connected{socket, POLLOUT, 0};
  const int ready = ::poll(&connected, 1, static_cast<int>(patience.count()));
  if (ready <= 0) {
    return ready == 0 ? ETIMEDOUT : errno;
  }
  int error = 0;
  socklen_t size = sizeof error;
  ::getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &size);
  return error;
}

}  // namespace

ListeningSocket listen_on(const Address& address, std::string_view option) {
  SocketAddress local = resolve(address).front();
  FileDescriptor socket = local.open();
  if (socket) {
    set_option(socket.get(), SOL_SOCKET, SO_REUSEADDR, 1);
  }
  if (!socket || ::bind(socket.get(), local.get(), local.size) != 0 ||
      ::listen(socket.get(), SOMAXCONN) != 0 ||
      ::getsockname(socket.get(), local.get(), &local.size) != 0) {
    const int error = errno;
    throw InputError(
        error == EADDRINUSE
            ? fmt::format("cannot listen on {}: the port is in use; stop the program that has it, "
                          "or take a free one with {} {}",
                          address.text(), option, Address{address.host, 0}.text())
            : fmt::format("cannot listen on {}: {}; choose another address, such as {} 127.0.0.1:0",
                          address.text(), error_text(error), option));
  }
  return {std::move(socket), local.numeric(), local.storage.ss_family};
}

FileDescriptor connect_to(const Address& address, std::chrono::milliseconds patience) {
  int first_error = 0;
  for (SocketAddress& target : resolve(address)) {
    FileDescriptor socket = target.open();
    const int error = socket ? try_to_connect(socket.get(), target, patience) : errno;
    if (error == 0) {
      return socket;
    }
    first_error = first_error != 0 ? first_error : error;
  }
  throw std::system_error(first_error, std::generic_category(),
                          "cannot connect to " + address.text());
}

FileDescriptor connect_to(const LocalAddress& address) {
  FileDescriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  return ::connect(socket.get(), address.get(), address.size) == 0 ? std::move(socket)
                                                                   : FileDescriptor();
}

Address peer_of(int socket) {
  SocketAddress peer;
  return ::getpeername(socket, peer.get(), &peer.size) == 0 ? peer.numeric() : Address{"unknown"};
}

Address local_address_of(int socket) {
  SocketAddress own;
  return ::getsockname(socket, own.get(), &own.size) == 0 ? own.numeric() : Address{"unknown"};
}

void tune_connection(int socket, std::chrono::seconds silence) {
  const int seconds = static_cast<int>(silence.count());
  set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
  set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, std::max(seconds / 2, 1));
  set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, std::max(seconds / 6, 1));
  // Keepalive alone would not notice a machine that vanishes with replies in flight.
  set_option(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, seconds * 1000);
}

}  // namespace ovcam
