#include "protocol/server/server.hpp"

#include <algorithm>
#include <deque>
#include <optional>
#include <thread>

#include "protocol/server/exports.hpp"
#include "protocol/server/worker.hpp"
#include "protocol/socket.hpp"
#include "protocol/usbip/listener.hpp"
#include "protocol/usbredir/listener.hpp"
#include "support/log.hpp"

namespace ovcam::server {

namespace {

void warn_if_reachable(std::string_view protocol, const Address& address) {
  if (!address.is_loopback()) {
    log::warning(
        "{} has no authentication: anyone who can reach {} can take the cameras and see their "
        "scenes",
        protocol, address.text());
  }
}

}  // namespace

class Server::Impl {
 public:
  Impl(ListeningSocket listener, Options options, std::vector<usb::Device*> devices)
      : exports(std::move(options), std::move(devices)) {
    address = listener.address;
    warn_if_reachable("USB/IP", address);
    const unsigned asked = exports.options().threads;
    const std::size_t threads = std::min<std::size_t>(
        asked > 0 ? asked : std::max(std::thread::hardware_concurrency(), 1U), exports.size());
    for (std::size_t count = 0; count < threads; ++count) {
      workers_.emplace_back(exports, [this] { listener_->device_released(); });
    }
    listener_.emplace(std::move(listener.socket), exports, std::bind_front(&Impl::serve, this));
    listener_->start();
  }

  Worker& worker_of(std::size_t index) { return workers_[index % workers_.size()]; }

  void serve(Import import) {
    Worker& worker = worker_of(import.index);
    worker.serve(std::move(import));
  }

  void accept_usbredir(ListeningSocket socket) {
    warn_if_reachable("usbredir", socket.address);
    usbredir_listener_.emplace(std::move(socket.socket), exports,
                               std::bind_front(&Impl::serve, this));
  }

  void stop() {
    usbredir_listener_.reset();
    listener_->stop();
    workers_.clear();
  }

  Exports exports;
  Address address;

 private:
  std::optional<usbip::Listener> listener_;
  std::optional<usbredir::Listener> usbredir_listener_;
  std::deque<Worker> workers_;
};

Server::Server(const Options& options, std::vector<usb::Device*> devices)
    : Server(listen_on(options.listen, "--listen"), options, std::move(devices)) {}

Server::Server(ListeningSocket socket, Options options, std::vector<usb::Device*> devices)
    : impl_(std::make_unique<Impl>(std::move(socket), std::move(options), std::move(devices))) {}

Server::~Server() {
  stop();
}

const Address& Server::address() const {
  return impl_->address;
}

void Server::accept_usbredir(ListeningSocket socket) {
  impl_->accept_usbredir(std::move(socket));
}

bool Server::serve_usbredir(std::size_t index, FileDescriptor socket, std::string peer) {
  const bool free = impl_->exports.claim(index, socket.get());
  if (free) {
    impl_->serve({index, std::move(socket), std::move(peer), Wire::usbredir});
  }
  return free;
}

void Server::set_host_idle(std::size_t index, bool is_idle) {
  impl_->exports.host_is_idle(index) = is_idle;
  if (is_idle) {
    impl_->worker_of(index).wake(index);
  }
}

bool Server::wait_until_detached(std::chrono::milliseconds patience) {
  return impl_->exports.wait_until_all_free(patience);
}

void Server::stop() {
  impl_->stop();
}

}  // namespace ovcam::server
