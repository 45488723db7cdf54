// A thread that runs imported devices, each between its socket and its session.
#pragma once

#include <functional>
#include <memory>

#include "protocol/server/exports.hpp"

namespace ovcam::server {

class Worker {
 public:
  /// `on_release` is called each time a device has become free in the exports.
  Worker(Exports& exports, std::function<void()> on_release);
  /// Disconnects its hosts.
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // Any thread may call these.
  void serve(Import import);
  /// Gives the device's session a turn, if it has one.
  void wake(std::size_t index);

 private:
  struct Impl;
  class Connection;
  std::unique_ptr<Impl> impl_;
};

}  // namespace ovcam::server
