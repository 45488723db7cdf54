// A thread that runs imported devices, each between its socket and its session.
#pragma once

#include <functional>
#include <memory>

#include "protocol/usbip/lobby.hpp"
#include "protocol/usbip/roster.hpp"

namespace ovcam::usbip {

class Worker {
 public:
  /// `on_release` is called each time a device has become free in the roster.
  Worker(Roster& roster, std::function<void()> on_release);
  /// Disconnects its hosts.
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// Any thread may call it.
  void serve(Import import);

 private:
  struct Shop;
  class Link;
  std::unique_ptr<Shop> shop_;
};

}  // namespace ovcam::usbip
