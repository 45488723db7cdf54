#include "support/interrupts.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

#include <poll.h>
#include <sys/eventfd.h>

namespace ovcam {

void catch_interrupts() {
  static const int descriptor = interrupt_descriptor();
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    std::signal(number, [](int) { ::eventfd_write(descriptor, 1); });
  }
}

int interrupt_descriptor() {
  static const int descriptor = [] {
    const int made = ::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (made < 0) {
      throw std::system_error(errno, std::generic_category(), "cannot watch for interrupts");
    }
    return made;
  }();
  return descriptor;
}

bool was_interrupted() {
  pollfd watched{interrupt_descriptor(), POLLIN, 0};
  return ::poll(&watched, 1, 0) > 0;
}

void wait_for_interrupt() {
  pollfd watched{interrupt_descriptor(), POLLIN, 0};
  while (::poll(&watched, 1, -1) <= 0) {
  }
}

bool wait_for_event(int descriptor, short event, std::chrono::milliseconds limit) {
  std::array<pollfd, 2> watched = {{{descriptor, event, 0}, {interrupt_descriptor(), POLLIN, 0}}};
  while (::poll(watched.data(), watched.size(), static_cast<int>(limit.count())) < 0 &&
         errno == EINTR) {
  }
  return watched[0].revents != 0;
}

}  // namespace ovcam
