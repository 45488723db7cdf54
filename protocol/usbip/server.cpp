#include "protocol/usbip/server.hpp"

#include <algorithm>
#include <deque>
#include <optional>
#include <thread>

#include "protocol/socket.hpp"
#include "protocol/usbip/lobby.hpp"
#include "protocol/usbip/roster.hpp"
#include "protocol/usbip/worker.hpp"
#include "support/log.hpp"

namespace ovcam::usbip {

class Server::State {
 public:
  State(ListeningSocket listener, Options options, std::vector<usb::Device*> devices)
      : roster(std::move(options), std::move(devices)) {
    address = listener.address;
    if (!address.is_loopback()) {
      log::warning(
          "USB/IP has no authentication: anyone who can reach {} can take the cameras and see "
          "their scenes",
          address.text());
    }
    const unsigned asked = roster.options().threads;
    const std::size_t threads = std::min<std::size_t>(
        asked > 0 ? asked : std::max(std::thread::hardware_concurrency(), 1U), roster.size());
    for (std::size_t count = 0; count < threads; ++count) {
      workers_.emplace_back(roster, [this] { lobby_->device_released(); });
    }
    lobby_.emplace(std::move(listener.socket), roster, [this](Import import) {
      Worker& worker = workers_[import.index % workers_.size()];
      worker.serve(std::move(import));
    });
    lobby_->start();
  }

  void stop() {
    lobby_->stop();
    workers_.clear();
  }

  Roster roster;
  Address address;

 private:
  std::optional<Lobby> lobby_;
  std::deque<Worker> workers_;
};

Server::Server(const Options& options, std::vector<usb::Device*> devices)
    : Server(listen_on(options.listen, "--listen"), options, std::move(devices)) {}

Server::Server(ListeningSocket socket, Options options, std::vector<usb::Device*> devices)
    : state_(std::make_unique<State>(std::move(socket), std::move(options), std::move(devices))) {}

Server::~Server() {
  stop();
}

const Address& Server::address() const {
  return state_->address;
}

bool Server::wait_until_detached(std::chrono::milliseconds patience) {
  return state_->roster.wait_until_all_free(patience);
}

void Server::stop() {
  state_->stop();
}

}  // namespace ovcam::usbip
