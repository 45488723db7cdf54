// A camera that did not come all the way up in the guest.
#pragma once

#include <string>

namespace ovcam::vm {

struct CameraProblem {
  /// In their order. A camera is reported once, with the first that it did not complete.
  enum class Step {
    attach,       // the server hands it to vhci-hcd
    enumeration,  // the USB core configures it
    binding,      // a driver takes one of its interfaces
    video_node,   // that driver makes a /dev/video*
  };

  std::string busid;
  Step step = Step::attach;
  /// What the server or the kernel said, such as "device descriptor read/64, error -71".
  std::string reason;

  bool operator==(const CameraProblem&) const = default;
};

}  // namespace ovcam::vm
