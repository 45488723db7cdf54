#include "protocol/server/exports.hpp"

#include <algorithm>

#include <poll.h>

#include "support/log.hpp"

namespace ovcam::server {

Exports::Exports(Server::Options options, std::vector<usb::Device*> devices)
    : options_(std::move(options)),
      devices_(std::move(devices)),
      sockets_(size(), no_host),
      idle_hosts_(size()) {}

std::optional<std::size_t> Exports::find(const std::string& busid) const {
  for (std::size_t index = 0; index < size(); ++index) {
    if (usb::busid_of(index) == busid) {
      return index;
    }
  }
  return std::nullopt;
}

bool Exports::claim(std::size_t index, int socket) {
  const std::scoped_lock lock(mutex_);
  if (sockets_[index] != no_host) {
    return false;
  }
  sockets_[index] = socket;
  return true;
}

void Exports::release(std::size_t index) {
  const std::scoped_lock lock(mutex_);
  sockets_[index] = no_host;
  released_.notify_all();
}

bool Exports::host_has_left(std::size_t index) {
  const std::scoped_lock lock(mutex_);
  pollfd closed{sockets_[index], POLLRDHUP, 0};
  return closed.fd == no_host || ::poll(&closed, 1, 0) > 0;
}

bool Exports::wait_until_all_free(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  return released_.wait_for(lock, patience, [this] {
    return std::ranges::all_of(sockets_, [](int socket) { return socket == no_host; });
  });
}

bool Exports::account(std::size_t before, std::size_t after) {
  const auto excess = [own = options_.limits.own_memory](std::size_t memory) {
    return std::max(memory, own) - own;
  };
  if (excess(after) == excess(before)) {
    return true;
  }
  const std::scoped_lock lock(mutex_);
  shared_memory_ += excess(after) - excess(before);
  return after < before || shared_memory_ <= options_.limits.shared_memory;
}

void Exports::report_failure(std::size_t index, const std::string& reason) const {
  log::error("{}: the camera failed: {}", usb::busid_of(index), reason);
  if (options_.on_device_failure) {
    options_.on_device_failure(usb::busid_of(index), reason);
  }
}

}  // namespace ovcam::server
