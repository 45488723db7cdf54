// Keeps one of the run's cameras attached to the guest's kernel.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/vhci.hpp"
#include "runner/vm/guest/camera_problem.hpp"

namespace ovcam::vm::agent {

/// It attaches the camera again after an unplug, but not after the command has detached it.
class Attachment {
 public:
  /// `index` is the camera's among those of the run, and chooses its port.
  Attachment(std::string busid, std::size_t index);

  /// Returns once the USB core has configured the camera, given up on it or lost it. If that takes
  /// long it leaves a note and returns too.
  void wait_for_enumeration(KernelEvents& events);
  /// What keeps it from being a video device. It waits for a driver's probe to end.
  [[nodiscard]] std::optional<CameraProblem> problem(KernelEvents& events);

  [[nodiscard]] const std::string& busid() const { return busid_; }
  /// What the kernel calls it, such as "1-1". Empty unless it is attached.
  [[nodiscard]] std::string device_name();

  /// It will not be attached again. The destructor waits until its port is detached.
  void release();

 private:
  struct State {
    /// While it is attached.
    std::optional<VhciPort> port;
    /// Otherwise.
    std::string reason = "the server did not answer";
    int attaches = 0;
    bool released = false;
  };

  [[nodiscard]] State state();
  void keep_attached();
  /// Lasts as long as the connection. Says whether the camera is to be attached again.
  bool attach();

  std::string busid_;
  std::size_t index_;
  std::mutex mutex_;
  std::condition_variable released_;
  State state_;
  std::jthread thread_;
};

}  // namespace ovcam::vm::agent
