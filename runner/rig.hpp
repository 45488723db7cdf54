// A scenario's cameras on a USB/IP server or on serial ports, with the files that record them.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "camera/camera.hpp"
#include "protocol/serial/server.hpp"
#include "protocol/server/server.hpp"
#include "runner/recorders.hpp"
#include "runner/rig_options.hpp"
#include "support/temporary_folder.hpp"

namespace ovcam::runner {

class Rig {
 public:
  using Cameras = std::span<const std::unique_ptr<camera::Camera>>;

  /// Serves at once; `before_serving` can add listeners that miss no event. Throws InputError.
  Rig(scenario::Scenario scenario, const RigOptions& options,
      const std::function<void(Cameras)>& before_serving = nullptr);

  [[nodiscard]] const scenario::Scenario& scenario() const { return *scenario_; }
  [[nodiscard]] Cameras cameras() const { return cameras_; }
  [[nodiscard]] const ControlPort& control() const { return control_; }
  /// What to type to get a host on the first camera.
  [[nodiscard]] std::vector<control::Hint> hints() const {
    return hints_(cameras_.front()->name());
  }
  /// What tells a command where the cameras are.
  [[nodiscard]] std::map<std::string, std::string> environment() const;

  // Only for USB cameras.
  [[nodiscard]] usb::TransferObserver transfer_observer(std::size_t camera) {
    return recorders_->transfer_observer(camera);
  }
  [[nodiscard]] const Address& address() const { return server_->address(); }
  [[nodiscard]] const std::optional<Address>& usbredir_address() const { return usbredir_address_; }
  /// See server::Server::serve_usbredir().
  [[nodiscard]] bool serve_usbredir(std::size_t camera, FileDescriptor socket) {
    return server_->serve_usbredir(camera, std::move(socket), "QEMU");
  }
  /// See server::Server::set_host_idle().
  void set_host_idle(std::size_t camera, bool is_idle) { server_->set_host_idle(camera, is_idle); }
  /// What clients open, in the order of the cameras. Empty for USB cameras.
  [[nodiscard]] const std::vector<std::string>& serial_ports() const { return serial_ports_; }

  /// Gives hosts that have left this long for their last requests to take effect.
  void wait_until_detached(std::chrono::milliseconds patience);
  /// Stops serving and completes the files. False, after a logged error, if one is incomplete
  /// or a camera has failed.
  bool finish();

 private:
  void serve_usb(const RigOptions& options, const std::function<void()>& follow);
  void serve_serial(const RigOptions& options, const std::function<void()>& follow);

  std::shared_ptr<const scenario::Scenario> scenario_;
  // In this order, so that each outlives those that call it.
  std::optional<Recorders> recorders_;
  std::vector<std::unique_ptr<camera::Camera>> cameras_;
  control::Hints hints_;
  std::vector<std::string> serial_ports_;
  std::optional<Address> usbredir_address_;
  ControlPort control_;
  std::atomic<bool> camera_failed_ = false;
  std::optional<server::Server> server_;
  std::optional<TemporaryFolder> link_folder_;
  std::deque<serial::Server> serial_servers_;
};

}  // namespace ovcam::runner
