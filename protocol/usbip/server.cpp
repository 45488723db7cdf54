#include "protocol/usbip/server.hpp"

#include <algorithm>
#include <deque>
#include <optional>
#include <thread>

#include "protocol/socket.hpp"
#include "protocol/usbip/exports.hpp"
#include "protocol/usbip/listener.hpp"
#include "protocol/usbip/worker.hpp"
#include "support/log.hpp"

namespace ovcam::usbip {

class Server::Impl {
 public:
  Impl(ListeningSocket listener, Options options, std::vector<usb::Device*> devices)
      : exports(std::move(options), std::move(devices)) {
    address = listener.address;
    if (!address.is_loopback()) {
      log::warning(
          "USB/IP has no authentication: anyone who can reach {} can take the cameras and see "
          "their scenes",
          address.text());
    }
    const unsigned asked = exports.options().threads;
    const std::size_t threads = std::min<std::size_t>(
        asked > 0 ? asked : std::max(std::thread::hardware_concurrency(), 1U), exports.size());
    for (std::size_t count = 0; count < threads; ++count) {
      workers_.emplace_back(exports, [this] { listener_->device_released(); });
    }
    listener_.emplace(std::move(listener.socket), exports, [this](Import import) {
      Worker& worker = workers_[import.index % workers_.size()];
      worker.serve(std::move(import));
    });
    listener_->start();
  }

  void stop() {
    listener_->stop();
    workers_.clear();
  }

  Exports exports;
  Address address;

 private:
  std::optional<Listener> listener_;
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

bool Server::wait_until_detached(std::chrono::milliseconds patience) {
  return impl_->exports.wait_until_all_free(patience);
}

void Server::stop() {
  impl_->stop();
}

}  // namespace ovcam::usbip
