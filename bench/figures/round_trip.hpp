// Round trips on loopback: a register read, and the same bytes off a bare echo.
#pragma once

#include <thread>

#include "protocol/address.hpp"
#include "support/bytes.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::bench {

/// A client that does no more than one blocking send and receive, so that it hides nothing.
class Pinger {
 public:
  static Pinger of_camera(const Address& server, int index);
  /// The echo is a thread that blocks in recv() and then calls send().
  static Pinger of_echo();

  double microseconds();

 private:
  Pinger(const Address& server, std::jthread echo);
  void exchange(ByteView request, std::size_t reply_size);

  // The socket closes first, which ends the echo.
  std::jthread echo_;
  FileDescriptor socket_;
  Bytes request_;
  std::size_t reply_size_;
  Bytes reply_;
};

}  // namespace ovcam::bench
