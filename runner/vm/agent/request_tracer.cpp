#include "runner/vm/agent/request_tracer.hpp"

#include <fstream>

#include <fmt/format.h>

#include "runner/vm/agent/trace_instance.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {

void RequestTracer::begin(bool is_wanted) {
  is_wanted_ = is_wanted;
  if (is_wanted && !instance_) {
    mount_tracing();
    write_text(std::filesystem::path(tracing_root) / "kprobe_events",
               "r:ovcam/request usb_control_msg status=$retval:s32");
    instance_ = make_trace_instance("ovcam-requests",
                                    {{"options/sym-offset", "1"},
                                     {"options/overwrite", "0"},
                                     {"events/ovcam/request/trigger", "stacktrace if status < 0"}});
  }
  if (instance_ && !instance_->empty()) {
    const std::ofstream emptied(*instance_ / "trace");
  }
}

void RequestTracer::disarm() {
  if (write_text(std::filesystem::path(tracing_root) /
                     "instances/ovcam-requests/events/ovcam/request/trigger",
                 "!stacktrace")) {
    std::this_thread::sleep_for(std::chrono::milliseconds(600));  // for a request that is under way
  }
}

void RequestTracer::report(const DriverCode& driver) {
  if (!is_wanted_ || !instance_ || instance_->empty()) {
    return;
  }
  const std::string trace = read_text(*instance_ / "trace");
  for (const std::string_view event : fields_of(trace, "<stack trace>")) {
    CallStack stack = parse_stack(event);
    stack.erase(stack.begin(), driver.find_in(stack, driver.loader));
    if (!stack.empty()) {
      log_stack(fmt::format("{}{}", report_prefix, failed_request_report), stack);
      return;
    }
  }
}

}  // namespace ovcam::vm::agent
