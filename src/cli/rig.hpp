// A scenario's cameras on a USB/IP server, with the files that record them.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cli/recorders.hpp"
#include "cli/rig_options.hpp"
#include "protocol/usbip/server.hpp"
#include "scenario/player.hpp"

namespace ovcam::cli {

/// What to type to get a host on the camera `busid` of the USB/IP server at `address`.
[[nodiscard]] std::vector<control::Hint> usb_hints(const Address& address,
                                                   const std::string& busid);

class Rig {
 public:
  using Players = std::span<const std::unique_ptr<scenario::Player>>;

  /// Serves at once; `before_serving` can add listeners that miss no event. Throws InputError.
  Rig(scenario::Scenario scenario, const RigOptions& options,
      const std::function<void(Players)>& before_serving = nullptr);

  [[nodiscard]] const scenario::Scenario& scenario() const { return *scenario_; }
  [[nodiscard]] Players players() const { return players_; }
  [[nodiscard]] usbip::Server& server() { return *server_; }
  [[nodiscard]] const Address& address() const { return server_->address(); }
  [[nodiscard]] const Control& control() const { return control_; }

  /// Stops serving and completes the files. False, after a logged error, if one is incomplete
  /// or a camera has failed.
  bool finish();

 private:
  std::shared_ptr<const scenario::Scenario> scenario_;
  // In this order, so that each outlives those that call it.
  std::optional<Recorders> recorders_;
  std::vector<std::unique_ptr<scenario::Player>> players_;
  Control control_;
  std::atomic<bool> camera_failed_ = false;
  std::optional<usbip::Server> server_;
};

}  // namespace ovcam::cli
