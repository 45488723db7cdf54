// The steps of one job in the guest.
#pragma once

#include <vector>

#include "runner/vm/agent/command.hpp"
#include "runner/vm/agent/heartbeat.hpp"
#include "runner/vm/agent/memory_checker.hpp"
#include "runner/vm/agent/request_tracer.hpp"
#include "runner/vm/link/orders.hpp"
#include "runner/vm/link/tunnel.hpp"

namespace ovcam::vm::agent {

/// What lasts from one job to the next.
struct Workbench {
  bool uses_vhci;
  Tunnel& tunnel;
  FileDescriptor orders;
  Heartbeat heartbeat;
  CommandRunner commands;
  MemoryChecker memory;
  RequestTracer requests;
  std::vector<Module> driver;
};

/// It tells the host of each step: see guest/console.hpp.
void run_job(JobOrder order, Workbench& bench);

}  // namespace ovcam::vm::agent
