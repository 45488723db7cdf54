#include "runner/vm/agent/kernel_events.hpp"

#include <algorithm>
#include <array>
#include <cerrno>

#include <fcntl.h>
#include <linux/netlink.h>
#include <poll.h>
#include <sys/socket.h>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {

FileDescriptor open_device_events() {
  FileDescriptor socket(
      ::socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT));
  const sockaddr_nl from_kernel{.nl_family = AF_NETLINK, .nl_groups = 1};
  if (::bind(socket.get(), reinterpret_cast<const sockaddr*>(&from_kernel), sizeof from_kernel) !=
      0) {
    return {};
  }
  return socket;
}

KernelEvents::KernelEvents()
    : devices_(open_device_events()), log_(::open("/dev/kmsg", O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  ::lseek(log_.get(), 0, SEEK_END);
}

bool KernelEvents::wait_until(const std::function<bool()>& condition,
                              std::optional<std::chrono::milliseconds> limit) {
  // Not every change is announced, such as a port that becomes free.
  constexpr int longest_wait_ms = 200;
  const auto start = std::chrono::steady_clock::now();
  while (!condition()) {
    if (limit && std::chrono::steady_clock::now() - start >= *limit) {
      return false;
    }
    std::array<pollfd, 2> watched = {{{devices_.get(), POLLIN, 0}, {log_.get(), POLLIN, 0}}};
    ::poll(watched.data(), watched.size(), longest_wait_ms);
    discard_device_events();
    std::ignore = warnings();
  }
  return true;
}

void KernelEvents::discard_device_events() const {
  for (char ignored = 0; ::recv(devices_.get(), &ignored, 1, 0) >= 0;) {
  }
}

const std::vector<std::string>& KernelEvents::warnings() {
  constexpr std::uint64_t warning_level = 4;  // higher ones are milder, or not the kernel's own
  std::array<char, 8192> buffer;
  while (true) {
    const ssize_t size = ::read(log_.get(), buffer.data(), buffer.size());
    if (size <= 0 && (size == 0 || errno != EPIPE)) {  // EPIPE: some lines were overwritten
      return warnings_;
    }
    // "LEVEL,NUMBER,TIME,FLAGS;TEXT\n"
    const std::string_view record(buffer.data(), std::max<ssize_t>(size, 0));
    if (!record.empty() && number_in(record) <= warning_level) {
      warnings_.emplace_back(text_before(text_after(record, ";"), "\n"));
    }
  }
}

}  // namespace ovcam::vm::agent
