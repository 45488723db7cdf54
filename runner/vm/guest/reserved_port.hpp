// Keeps a free loopback port from other programs, while our own servers come and go on it.
#pragma once

#include <cerrno>
#include <cstdint>
#include <system_error>

#include <netinet/in.h>
#include <sys/socket.h>

#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// A socket that is bound and never listens. A server with SO_REUSEADDR can listen beside it.
class ReservedPort {
 public:
  ReservedPort() : socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const int yes = 1;
    auto* address = reinterpret_cast<sockaddr*>(&address_);
    socklen_t size = sizeof address_;
    if (::setsockopt(socket_.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
        ::bind(socket_.get(), address, size) != 0 ||
        ::getsockname(socket_.get(), address, &size) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot get a port on loopback");
    }
  }

  [[nodiscard]] std::uint16_t number() const { return ntohs(address_.sin_port); }

 private:
  FileDescriptor socket_;
  sockaddr_in address_{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
};

}  // namespace ovcam::vm
