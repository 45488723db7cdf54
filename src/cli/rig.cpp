#include "cli/rig.hpp"

#include "protocol/socket.hpp"

namespace ovcam::cli {

Rig::Rig(scenario::Scenario scenario, const RigOptions& options,
         const std::function<void(Players)>& before_serving)
    : scenario_(std::make_shared<const scenario::Scenario>(std::move(scenario))) {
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
  return recorders_->finish() && !camera_failed_;
}

}  // namespace ovcam::cli
