// Carries bytes between a port and a device, on a thread that sleeps while nothing is due.
#pragma once

#include <memory>

#include "protocol/serial/device.hpp"
#include "protocol/serial/port.hpp"

namespace ovcam::serial {

class Server {
 public:
  /// The device must outlive it.
  Server(std::unique_ptr<Port> port, Device& device, const Wiring& wiring);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  /// Lets what the host has already sent take effect, and ends the thread. False, after a logged
  /// error, if the device has ever thrown.
  bool stop();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ovcam::serial
