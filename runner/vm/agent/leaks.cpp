#include "runner/vm/agent/leaks.hpp"

#include <algorithm>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

/// Between the driver and the allocator, as in v4l2_ctrl_new_std() and v4l2_ctrl_new().
constexpr int most_frames_between = 3;

/// A frame with one of these in its name only hands the request on.
constexpr std::string_view allocator_words[] = {"malloc",   "kmem_cache", "realloc", "vzalloc",
                                                "asprintf", "strdup",     "memdup",  "vm_area"};

/// What these allocate outlives a sound driver.
constexpr std::string_view kept_by_kernel[] = {
    "get_device_parent",         // a class's folder in sysfs
    "class_dir_create_and_add",  // the same
    "usb_hcd_submit_urb",        // the host controller's pools and rings
    "gcov_event",                // the counters, which outlive the module
    "pcpu_alloc",                // a new chunk of per-processor memory
};

struct HeldObject {
  /// Both are in the stack.
  std::string_view allocator;
  std::string_view caller;
  std::string_view name;
};
constexpr HeldObject held_objects[] = {
    {"usb_alloc_dev", "hub_event", "a reference to the USB device"},
    {"__vb2_queue_alloc", "__vb2_queue_alloc", "the buffers of a video queue"},
    {"v4l2_fh_open", "v4l2_open", "a V4L2 file handle"},
};

bool is_allocator(const StackFrame& frame) {
  return std::ranges::any_of(
      allocator_words, [&frame](std::string_view word) { return has_text(frame.symbol, word); });
}

}  // namespace

std::vector<Allocation> parse_alloc_traces(std::string_view text, std::uint64_t object_size) {
  std::vector<Allocation> found;
  for (const std::string_view record : fields_of(text, "\n\n")) {
    if (!has_text(record, "[") && !has_text(record, " 0xffff")) {
      continue;
    }
    // "COUNT CALLER waste=TOTAL/EACH age=AGE pid=LOWEST-HIGHEST", and a line for each frame.
    const std::string_view head = text_before(record, "\n");
    const std::string_view tasks = text_before(text_after(head, " pid="), " ");
    found.push_back(
        {.stack = parse_stack(text_after(record, "\n")),
         .task = static_cast<pid_t>(number_in(tasks.substr(tasks.find('-') + 1))),
         .count = number_in(head),
         .bytes = object_size - number_in(text_after(text_after(head, " waste="), "/"))});
  }
  return found;
}

bool is_drivers(const Allocation& allocation, const DriverCode& driver) {
  const CallStack& stack = allocation.stack;
  const auto own = driver.find_in(stack, allocation.task);
  const auto is_kept = [](const StackFrame& frame) {
    return std::ranges::count(kept_by_kernel, frame.function()) > 0;
  };
  return own != stack.end() && std::none_of(stack.begin(), own, is_kept) &&
         std::count_if(stack.begin(), own, std::not_fn(is_allocator)) <= most_frames_between;
}

std::string_view held_object(const Allocation& allocation) {
  const auto caller = std::ranges::find_if_not(allocation.stack, is_allocator);
  for (const HeldObject& object : held_objects) {
    if (caller != allocation.stack.end() && caller->function() == object.allocator &&
        passes_through(allocation.stack, object.caller)) {
      return object.name;
    }
  }
  return {};
}

}  // namespace ovcam::vm::agent
