// A camera on one of QEMU's host controllers. The host plugs it in, by usbredir.
#pragma once

#include <cstddef>

#include "runner/vm/agent/cable.hpp"
#include "runner/vm/link/tunnel.hpp"

namespace ovcam::vm::agent {

class ControllerCable : public Cable {
 public:
  /// `index` is the camera's among those of the run, and so that of its port.
  ControllerCable(std::string busid, std::size_t index, Tunnel& tunnel);

  void release() override { connection_ = {}; }

 private:
  FileDescriptor connection_;
};

}  // namespace ovcam::vm::agent
