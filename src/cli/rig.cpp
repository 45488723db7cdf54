#include "cli/rig.hpp"

#include <fmt/core.h>

#include "protocol/socket.hpp"

namespace ovcam::cli {

std::vector<control::Hint> usb_hints(const Address& address, const std::string& busid) {
  const Address server = reachable(address);
  const std::string port_option =
      server.port == usbip::default_port ? "" : fmt::format(" --tcp-port {}", server.port);
  return {
      {"take a picture", fmt::format("ovcam capture --from {}{} -o picture.png", server.text(),
                                     busid == "1-1" ? "" : " --busid " + busid)},
      {"attach to Linux", fmt::format("sudo modprobe vhci-hcd && sudo usbip{} attach -r {} -b {}",
                                      port_option, server.host, busid)}};
}

Rig::Rig(scenario::Scenario scenario, const RigOptions& options,
         const std::function<void(Players)>& before_serving)
    : scenario_(std::make_shared<const scenario::Scenario>(std::move(scenario))),
      control_(options.control) {
  std::vector<usb::Device*> devices;
  for (int index = 0; index < scenario_->cameras; ++index) {
    players_.push_back(std::make_unique<scenario::Player>(scenario_, index));
    devices.push_back(&players_.back()->usb());
  }
  // A second start by mistake must fail before it empties the files that the first is writing.
  ListeningSocket socket = listen_on(options.listen, "--listen");
  recorders_.emplace(options);
  for (const auto& player : players_) {
    recorders_->follow(*player);
  }
  if (before_serving) {
    before_serving(players_);
  }
  control_.serve(players_, std::bind_front(usb_hints, socket.address));
  server_.emplace(
      std::move(socket),
      usbip::Server::Options{
          .pace = options.pace,
          .observer = recorders_->transfer_observer(),
          .on_device_failure = [this](const auto&, const auto&) { camera_failed_ = true; }},
      std::move(devices));
}

bool Rig::finish() {
  server_->stop();
  control_.stop();
  return recorders_->finish() && !camera_failed_;
}

}  // namespace ovcam::cli
