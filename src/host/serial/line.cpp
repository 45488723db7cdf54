#include "host/serial/line.hpp"

#include <array>
#include <cerrno>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <termios.h>

#include "host/error.hpp"
#include "protocol/serial/port.hpp"
#include "support/interrupts.hpp"
#include "support/text.hpp"

namespace ovcam::host {

SerialLine::SerialLine(const std::filesystem::path& path, int baud)
    : name_(printable(path.native())),
      port_(::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  if (!port_ || ::isatty(port_.get()) == 0 || !serial::make_raw(port_.get(), baud)) {
    throw CameraError(
        fmt::format("cannot open {} as a serial port: {}; `ovcam serial` prints the path of one",
                    name_, errno == ENOTTY ? "it is no terminal" : error_text(errno)));
  }
}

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
  ::tcflush(port_.get(), TCIFLUSH);
}

bool SerialLine::ready(short event, std::chrono::milliseconds patience) const {
  std::array<pollfd, 2> watched = {{{port_.get(), event, 0}, {interrupt_descriptor(), POLLIN, 0}}};
  while (::poll(watched.data(), watched.size(), static_cast<int>(patience.count())) < 0 &&
         errno == EINTR) {
  }
  if (watched[1].revents != 0) {
    throw Interrupted();
  }
  return watched[0].revents != 0;
}

void SerialLine::fail() const {
  throw CameraError(fmt::format("the camera was unplugged: {} has closed", name_));
}

}  // namespace ovcam::host
