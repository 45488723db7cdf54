#include "runner/vm/agent/allocation_tracer.hpp"

#include <array>

#include <fcntl.h>
#include <fmt/format.h>

#include "runner/vm/agent/trace_instance.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {

AllocationTracer::AllocationTracer() {
  const std::string large = fmt::format("bytes_req > {}", LargeAllocations::largest_slab_object);
  const std::filesystem::path instance =
      make_trace_instance("ovcam", {
                                       {"options/hash-ptr", "0"},
                                       {"options/sym-offset", "1"},
                                       {"events/kmem/mm_page_free/filter", "order >= 2"},
                                       {"events/kmem/mm_page_free/enable", "1"},
                                       {"events/kmem/kmalloc/filter", large},
                                       {"events/kmem/kmalloc/trigger", "stacktrace if " + large},
                                       {"events/kmem/kmalloc/enable", "1"},
                                   });
  if (instance.empty()) {
    return;
  }
  events_ =
      FileDescriptor(::open((instance / "trace_pipe").c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  reader_ = std::jthread([this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      // Waking for each event would cost more than reading it.
      std::this_thread::sleep_for(std::chrono::seconds(1));
      const std::lock_guard lock(mutex_);
      read_events();
    }
  });
}

void AllocationTracer::read_events() {
  std::array<char, 16384> buffer;
  for (ssize_t count = 0; (count = ::read(events_.get(), buffer.data(), buffer.size())) > 0;) {
    unread_.append(buffer.data(), count);
    const std::size_t whole = unread_.rfind('\n') + 1;
    for (const std::string_view line : fields_of({unread_.data(), whole}, "\n")) {
      seen_.take_line(line);
    }
    unread_.erase(0, whole);
  }
}

LargeAllocations AllocationTracer::seen() {
  const std::lock_guard lock(mutex_);
  read_events();
  return seen_;
}

void AllocationTracer::restart() {
  const std::lock_guard lock(mutex_);
  read_events();
  seen_ = {};
}

}  // namespace ovcam::vm::agent
