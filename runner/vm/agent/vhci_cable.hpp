// A camera on a port of vhci-hcd, by USB/IP.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <thread>

#include "runner/vm/agent/cable.hpp"
#include "runner/vm/agent/vhci.hpp"
#include "runner/vm/link/tunnel.hpp"

namespace ovcam::vm::agent {

/// It attaches the camera again after an unplug, but not after the command has detached it. The
/// destructor waits until its port is detached.
class VhciCable : public Cable {
 public:
  /// `index` is the camera's among those of the run, and chooses its port.
  VhciCable(std::string busid, std::size_t index, Tunnel& tunnel);

  void leave_records() override;
  void release() override;

 private:
  void keep_attached();
  /// Lasts as long as the connection. Says whether the camera is to be attached again.
  bool attach();

  std::size_t index_;
  Tunnel& tunnel_;
  std::mutex port_mutex_;
  std::condition_variable on_release_;
  bool is_released_ = false;
  std::optional<int> port_number_;
  std::jthread thread_;
};

}  // namespace ovcam::vm::agent
