// Exports USB devices over USB/IP and usbredir. A device has one host at a time, on either.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "protocol/address.hpp"
#include "protocol/server/limits.hpp"
#include "protocol/socket.hpp"
#include "protocol/usb/device.hpp"
#include "protocol/usb/transfer.hpp"
#include "protocol/wall_clock.hpp"

namespace ovcam::server {

class Server {
 public:
  struct Options {
    /// For USB/IP.
    Address listen;
    Pace pace = Pace::paced;
    /// See usb::TransferEngine::Settings.
    double speed = 1;
    /// Each device stays on one thread. 0 is a thread per processor, or per device if fewer.
    unsigned threads = 0;
    Limits limits;
    /// Gives the observer of a device by its index. They run on several threads at once.
    std::function<usb::TransferObserver(std::size_t)> observer_of;
    /// Called on a server thread when a device has thrown and its host has been disconnected.
    /// The failure is already logged.
    std::function<void(const std::string& busid, const std::string& reason)> on_device_failure;
  };

  /// Listens, then serves on threads of its own, which take no signals. The devices must outlive
  /// it. Throws InputError if it cannot listen.
  Server(const Options& options, std::vector<usb::Device*> devices);
  /// The same on a socket that listens already, in place of Options::listen.
  Server(ListeningSocket socket, Options options, std::vector<usb::Device*> devices);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  /// With the real port, if 0 was asked for.
  [[nodiscard]] const Address& address() const;

  /// From now on it takes usbredir connections too. Call it at most once.
  void accept_usbredir(ListeningSocket socket);
  /// Serves the device on a usbredir connection that is open already, and does not block. False
  /// if the device has another host.
  [[nodiscard]] bool serve_usbredir(std::size_t index, FileDescriptor socket, std::string peer);

  /// For a host that can tell when it only waits for the device's stream, over USB/IP. See
  /// usb::TransferEngine::Settings.
  void set_host_idle(std::size_t index, bool is_idle);

  /// Waits until every host has gone, all that they sent has taken effect, and Device::detach()
  /// has returned. False if a host is still there after `patience`.
  bool wait_until_detached(std::chrono::milliseconds patience);

  /// Disconnects every host and ends the threads. No device is called afterwards.
  void stop();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ovcam::server
