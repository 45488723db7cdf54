// Opens sockets, with errors that a user can act on.
#pragma once

#include <chrono>
#include <string_view>

#include <sys/socket.h>
#include <sys/un.h>

#include "protocol/address.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam {

/// Neither kind of socket blocks, and child processes inherit neither.
struct ListeningSocket {
  FileDescriptor socket;
  /// As a number, with the port that was picked if 0 was asked for.
  Address address;
  /// AF_INET or AF_INET6.
  int family = 0;
};

/// Throws InputError, which names `option` (such as "--listen") as the way to another address.
[[nodiscard]] ListeningSocket listen_on(const Address& address, std::string_view option);

/// Throws std::system_error if nothing answers, and InputError if the host is unknown.
[[nodiscard]] FileDescriptor connect_to(const Address& address, std::chrono::milliseconds patience);

/// That of a Unix socket: a short path, or a name in the abstract namespace after a zero byte.
struct LocalAddress {
  explicit LocalAddress(std::string_view path)
      : size(offsetof(sockaddr_un, sun_path) +
             path.copy(address.sun_path, sizeof address.sun_path)) {}
  [[nodiscard]] const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&address); }

  sockaddr_un address{.sun_family = AF_UNIX};
  socklen_t size;
};

/// It blocks. Without a listener it is closed, and errno says why.
[[nodiscard]] FileDescriptor connect_to(const LocalAddress& address);

/// The other end of a connected socket.
[[nodiscard]] Address peer_of(int socket);
/// Its own end.
[[nodiscard]] Address local_address_of(int socket);

/// Sends small writes at once, and breaks the connection once the other machine has answered
/// nothing, not even keepalive probes, for about `silence`.
void tune_connection(int socket, std::chrono::seconds silence);

}  // namespace ovcam
