#include "host/serial/line.hpp"

#include <cerrno>
#include <system_error>
#include <tuple>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>

#include "host/error.hpp"
#include "protocol/serial/port.hpp"
#include "protocol/socket.hpp"
#include "support/interrupts.hpp"
#include "support/text.hpp"

namespace ovcam::host {

namespace {

FileDescriptor open_terminal(const std::string& path, int baud) {
  FileDescriptor port(::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!port || ::isatty(port.get()) == 0 || !serial::make_raw(port.get(), baud)) {
    throw CameraError(
        fmt::format("cannot open {} as a serial port: {}; `ovcam serial` prints the path of one",
                    printable(path), errno == ENOTTY ? "it is no terminal" : error_text(errno)));
  }
  return port;
}

FileDescriptor open_socket(const Address& address) try {
  FileDescriptor port = connect_to(address, std::chrono::seconds(30));
  tune_connection(port.get(), std::chrono::minutes(1));
  return port;
} catch (const std::system_error& error) {
  throw CameraError(
      fmt::format("{}; start a camera there with `ovcam serial --listen`", error.what()));
}

}  // namespace

SerialLine::SerialLine(const std::string& port, int baud)
    : name_(printable(port)),
      port_(port.starts_with(serial::tcp_scheme)
                ? open_socket(Address::parse(port.substr(serial::tcp_scheme.size())))
                : open_terminal(port, baud)) {}

void SerialLine::send(ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(port_.get(), bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno != EAGAIN || !ready(POLLOUT, std::chrono::seconds(30))) {
      fail();
    }
  }
}

Bytes SerialLine::receive(std::size_t count, std::chrono::milliseconds patience) {
  Bytes bytes(count);
  std::size_t have = 0;
  while (have < count && ready(POLLIN, patience)) {
    const ssize_t got = ::read(port_.get(), bytes.data() + have, count - have);
    if (got > 0) {
      have += static_cast<std::size_t>(got);
    } else if (got == 0 || errno != EAGAIN) {
      fail();
    }
  }
  bytes.resize(have);
  return bytes;
}

void SerialLine::discard() {
  constexpr std::size_t more_than_is_buffered = 1 << 16;
  std::ignore = receive(more_than_is_buffered, std::chrono::milliseconds(0));
}

bool SerialLine::ready(short event, std::chrono::milliseconds patience) const {
  const bool is_ready = wait_for_event(port_.get(), event, patience);
  if (was_interrupted()) {
    throw Interrupted();
  }
  return is_ready;
}

void SerialLine::fail() const {
  throw CameraError(fmt::format("the camera was unplugged: {} has closed", name_));
}

}  // namespace ovcam::host
