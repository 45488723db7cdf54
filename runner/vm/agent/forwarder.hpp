// Carries one camera's USB/IP connection between the server and vhci-hcd.
#pragma once

#include <mutex>
#include <string>

#include "protocol/usbip/codec.hpp"
#include "runner/vm/agent/reply_framer.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent {

/// The network delivers a reply in pieces, and the kernel freezes if an endpoint is disabled while
/// vhci-hcd waits for the next piece. So vhci-hcd gets a socket of ours, and only whole replies.
class Forwarder {
 public:
  /// Imports the camera. Throws std::runtime_error with the reason if it cannot.
  explicit Forwarder(const std::string& busid);

  [[nodiscard]] const usbip::DeviceRecord& device() const { return device_; }
  /// The socket to give to vhci-hcd, once.
  [[nodiscard]] FileDescriptor take_kernel_end() { return std::move(kernel_end_); }

  enum class Ending { unplugged, detached };
  /// Returns when the server closes the connection, or the kernel does.
  Ending run();

 private:
  void forward_requests();
  void forward_replies();

  FileDescriptor server_;
  FileDescriptor kernel_;
  FileDescriptor kernel_end_;
  usbip::DeviceRecord device_;
  std::mutex mutex_;
  ReplyFramer framer_;
  std::optional<Ending> ending_;
};

}  // namespace ovcam::vm::agent
