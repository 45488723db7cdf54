#include "runner/vm/agent/heartbeat.hpp"

#include <algorithm>
#include <thread>

#include <fmt/format.h>
#include <poll.h>

#include "runner/vm/agent/request_tracer.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"
#include "runner/vm/reports/stack.hpp"

namespace ovcam::vm::agent {
namespace {

void log_stuck_tasks(const std::vector<std::string>& driver_modules) {
  RequestTracer::disarm();
  write_text("/proc/sysrq-trigger", "w");
  // That leaves out a task that polls, or that sleeps interruptibly.
  for (const auto& process : entries_of("/proc")) {
    for (const auto& task : entries_of(process / "task")) {
      const CallStack stack = parse_stack(read_text(task / "stack"));
      if (std::ranges::any_of(stack, [&driver_modules](const StackFrame& frame) {
            return std::ranges::count(driver_modules, frame.module) > 0;
          })) {
        log_stack(fmt::format("task:{} is inside the driver",
                              text_before(read_text(task / "comm"), "\n")),
                  stack);
      }
    }
  }
  say("answered");
}

}  // namespace

void Heartbeat::set_driver(std::vector<std::string> modules) {
  const std::lock_guard lock(mutex_);
  driver_modules_ = std::move(modules);
}

void Heartbeat::run() {
  constexpr int interval_ms = 1000;
  const int processors = static_cast<int>(std::thread::hardware_concurrency());
  set_priority(0, Priority::heartbeat);
  while (true) {
    for (int processor = 0; processor < processors; ++processor) {
      bind_to_processor(0, processor);
      std::ignore = ::write(port_.get(), ".", 1);
    }
    pollfd question{port_.get(), POLLIN, 0};
    char letter = 0;
    if (::poll(&question, 1, interval_ms) <= 0) {
      continue;
    }
    if (::read(port_.get(), &letter, 1) == 1) {
      const std::lock_guard lock(mutex_);
      log_stuck_tasks(driver_modules_);
    } else {
      ::poll(nullptr, 0, interval_ms);  // the port is not connected yet
    }
  }
}

}  // namespace ovcam::vm::agent
