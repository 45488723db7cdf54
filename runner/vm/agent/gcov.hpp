// The counters of a kernel or a driver that was built with gcov.
#pragma once

#include "runner/vm/link/tunnel.hpp"

namespace ovcam::vm::agent {

/// Gives up if the kernel has none.
void require_gcov();
/// Sends the host all that has been counted since the last call.
void send_coverage(Tunnel& tunnel);

}  // namespace ovcam::vm::agent
