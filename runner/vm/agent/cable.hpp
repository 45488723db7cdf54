// Keeps one of the run's cameras plugged into the guest, and tells how far the kernel got with it.
#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>

#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/usb_port.hpp"
#include "runner/vm/link/camera_problem.hpp"

namespace ovcam::vm::agent {

/// Each transport derives from it.
class Cable {
 public:
  static constexpr std::chrono::seconds enumeration_limit{20};

  explicit Cable(std::string busid) : busid_(std::move(busid)) {}
  virtual ~Cable() = default;

  /// Returns once the USB core has configured the camera, given up on it or lost it. If that takes
  /// long it leaves a note and returns too.
  void wait_for_enumeration(KernelEvents& events);
  /// What keeps it from being a video device. It waits for a driver's probe to end.
  [[nodiscard]] std::optional<CameraProblem> problem(KernelEvents& events);

  [[nodiscard]] const std::string& busid() const { return busid_; }
  /// What the kernel calls it, such as "1-1". Empty unless it is attached.
  [[nodiscard]] std::string device_name();

  /// Writes what the transport's own tools expect to find in the command's file system.
  virtual void leave_records() {}
  /// The job is over, so it will not be attached again.
  virtual void release() = 0;

 protected:
  struct State {
    /// While it is attached.
    std::optional<UsbPort> port;
    /// Otherwise.
    std::string reason = "the server did not answer";
    int attaches = 0;
  };

  [[nodiscard]] State state();
  // Any thread may call these.
  void note_attached(const UsbPort& port);
  void note_detached(std::string reason);

 private:
  std::string busid_;
  std::mutex mutex_;
  State state_;
};

}  // namespace ovcam::vm::agent
