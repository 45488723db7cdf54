// Which device has a host. All of a server's threads share it.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "protocol/server/server.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::server {

enum class Wire { usbip, usbredir };

/// A connection whose device is claimed in the exports.
struct Import {
  std::size_t index = 0;
  FileDescriptor socket;
  std::string peer;
  Wire wire = Wire::usbip;
  /// Not sent yet.
  Bytes reply;
};

class Exports {
 public:
  Exports(Server::Options options, std::vector<usb::Device*> devices);

  [[nodiscard]] const Server::Options& options() const { return options_; }
  [[nodiscard]] std::size_t size() const { return devices_.size(); }
  [[nodiscard]] usb::Device& device(std::size_t index) const { return *devices_[index]; }
  [[nodiscard]] std::optional<std::size_t> find(const std::string& busid) const;

  /// Gives the device to the host at `socket`, which must stay open until release(). False if
  /// another has it.
  [[nodiscard]] bool claim(std::size_t index, int socket);
  void release(std::size_t index);
  /// True if the device is free, or will be once its host's last requests are done.
  [[nodiscard]] bool host_has_left(std::size_t index);
  [[nodiscard]] bool wait_until_all_free(std::chrono::milliseconds patience);

  /// Changes the memory that a device's connection counts as having. False if it grew past the
  /// limits.
  [[nodiscard]] bool account(std::size_t before, std::size_t after);

  /// See usb::TransferEngine::Settings.
  [[nodiscard]] std::atomic<bool>& host_is_idle(std::size_t index) { return idle_hosts_[index]; }

  void report_failure(std::size_t index, const std::string& reason) const;

 private:
  static constexpr int no_host = -1;

  Server::Options options_;
  std::vector<usb::Device*> devices_;
  std::mutex mutex_;
  std::condition_variable released_;
  std::vector<int> sockets_;
  std::vector<std::atomic<bool>> idle_hosts_;
  std::size_t shared_memory_ = 0;
};

}  // namespace ovcam::server
