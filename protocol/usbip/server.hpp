// Exports USB devices over USB/IP.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "protocol/address.hpp"
#include "protocol/socket.hpp"
#include "protocol/usb/device.hpp"
#include "protocol/usb/transfer.hpp"
#include "protocol/usbip/limits.hpp"
#include "protocol/wall_clock.hpp"

namespace ovcam::usbip {

inline constexpr std::uint16_t default_port = 3240;

/// "1-1" for the first device.
[[nodiscard]] std::string busid_of(std::size_t index);

class Server {
 public:
  struct Options {
    Address listen{"127.0.0.1", default_port};
    Pace pace = Pace::paced;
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

  /// Waits until every host has gone, all that they sent has taken effect, and Device::detach()
  /// has returned. False if a host is still there after `patience`.
  bool wait_until_detached(std::chrono::milliseconds patience);

  /// Disconnects every host and ends the threads. No device is called afterwards.
  void stop();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ovcam::usbip
