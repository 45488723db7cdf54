// Carries bytes between a port and a device, on a thread that sleeps while nothing is due.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <thread>

#include "protocol/serial/device.hpp"
#include "protocol/serial/port.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::serial {

class Server {
 public:
  /// The device must outlive it.
  Server(std::unique_ptr<Port> port, Device& device, const Wiring& wiring);
  ~Server() { stop(); }
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Lets what the host has already sent take effect, and ends the thread. False, after a logged
  /// error, if the device has ever thrown.
  bool stop();

 private:
  void serve();
  /// Takes what the port has. False if that was nothing.
  bool take_input();
  Outlook transmit();
  void wait(const Outlook& outlook);

  std::unique_ptr<Port> port_;
  std::string name_;
  Device& device_;
  FileDescriptor stop_signal_;
  std::atomic<bool> stopping_ = false;
  bool failed_ = false;
  std::thread thread_;
};

}  // namespace ovcam::serial
