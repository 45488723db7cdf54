// Feeds the kernel's trace of large allocations to LargeAllocations.
#pragma once

#include <mutex>
#include <string>
#include <thread>

#include "runner/vm/agent/large_allocations.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent {

class AllocationTracer {
 public:
  AllocationTracer();

  /// False on a kernel without trace events.
  [[nodiscard]] bool works() const { return static_cast<bool>(events_); }

  /// All that has happened since the last restart.
  [[nodiscard]] LargeAllocations seen();
  void restart();

 private:
  void read_events();

  FileDescriptor events_;
  std::mutex mutex_;
  std::string unread_;
  LargeAllocations seen_;
  /// Empties the kernel's buffer before it overflows.
  std::jthread reader_;
};

}  // namespace ovcam::vm::agent
