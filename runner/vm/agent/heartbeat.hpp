// Shows the host that the guest's kernel still schedules tasks: see guest/freeze_detector.hpp.
#pragma once

#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent {

/// Writes to the port from each processor in turn, for ever. When the host writes to it, this logs
/// the blocked tasks, and the stack of each task that is inside the driver.
class Heartbeat {
 public:
  explicit Heartbeat(FileDescriptor port)
      : port_(std::move(port)), thread_(&Heartbeat::run, this) {}

  void set_driver(std::vector<std::string> modules);

 private:
  [[noreturn]] void run();

  FileDescriptor port_;
  std::mutex mutex_;
  std::vector<std::string> driver_modules_;
  std::jthread thread_;
};

}  // namespace ovcam::vm::agent
