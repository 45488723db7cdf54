#include "runner/vm/agent/memory_checker.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fcntl.h>
#include <fmt/format.h>

#include "runner/vm/agent/kmemleak.hpp"
#include "runner/vm/agent/leaks.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/agent/usb_port.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/process.hpp"

namespace ovcam::vm::agent {
namespace {

std::filesystem::path alloc_traces(const std::filesystem::path& cache) {
  return "/sys/kernel/debug/slab" / cache.filename() / "alloc_traces";
}

/// Those of the kind that drivers get. A process's own memory comes from other lists.
std::uint64_t free_unmovable_pages() {
  const std::string table = read_text("/proc/pagetypeinfo");
  std::uint64_t pages = 0;
  for (const std::string_view line : fields_of(table, "\n")) {
    int order = 0;
    for (const std::string_view blocks : fields_of(text_after(line, " type    Unmovable"))) {
      pages += number_in(blocks) << order++;
    }
  }
  return pages;
}

/// Each processor keeps free blocks of 16 and 32 KiB apart. A pipe's table of buffers takes one.
void reallocate_free_blocks() {
  constexpr std::size_t blocks = 64;
  for (const int pipe_size : {1 << 20, 2 << 20}) {
    for (const Pipe& pipe : std::array<Pipe, blocks>()) {
      ::fcntl(pipe.write_end.get(), F_SETPIPE_SZ, pipe_size);
    }
  }
}

/// Takes the free pages as a pipe's buffers, and gives them back.
void reallocate_free_pages() {
  constexpr std::uint64_t in_processor_lists = 1024;
  constexpr std::uint64_t most_pages = 16384;
  constexpr std::uint64_t page_size = 4096;
  const std::uint64_t pages = std::min(free_unmovable_pages() + in_processor_lists, most_pages);
  const Pipe pipe;
  ::fcntl(pipe.write_end.get(), F_SETPIPE_SZ, static_cast<int>(pages * page_size));
  // In this mode each write takes a page of its own.
  ::fcntl(pipe.write_end.get(), F_SETFL, O_NONBLOCK | O_DIRECT);
  for (std::uint64_t page = 0; page < pages && ::write(pipe.write_end.get(), "", 1) == 1; ++page) {
  }
}

/// `deed` is what the driver did to it.
void report_damage(std::string_view deed, const Allocation& allocation) {
  log_stack(fmt::format("{}{} an allocation of {} bytes", report_prefix, deed, allocation.bytes),
            allocation.stack);
}

void report_leak(const Allocation& leak, std::string_view held) {
  const bool in_vmalloc = passes_through(leak.stack, "__get_vm_area_node") ||
                          passes_through(leak.stack, "__vmalloc_node_range") ||
                          passes_through(leak.stack, "__vmalloc_node_range_noprof");
  const std::string plural = leak.count == 1 ? "" : "s";
  // Of a vmalloc() area, only the kernel's record of it is seen.
  const std::string what =
      !held.empty() ? std::string(held)
      : in_vmalloc
          ? fmt::format("memory, {} vmalloc area{}", leak.count, plural)
          : fmt::format("memory, {} allocation{} of {} bytes", leak.count, plural, leak.bytes);
  log_stack(fmt::format("{}leaked {}", report_prefix, what), leak.stack);
}

}  // namespace

MemoryChecker::MemoryChecker() {
  for (const auto& cache : entries_of("/sys/kernel/slab")) {
    if (has_text(cache.filename().string(), "kmalloc-") &&
        number_in(read_text(cache / "store_user")) == 1) {
      caches_.push_back(cache);
      caches_by_size_[number_in(read_text(cache / "object_size"))].push_back(cache);
      // A slab that was given back would take with it the record of who freed its objects.
      write_text(cache / "min_partial", "1000");
    }
  }
}

void MemoryChecker::begin(const std::vector<Module>& driver) {
  if (caches_.empty()) {
    say("note writes after free, overruns and leaks may go unseen, as slub_debug is off or the "
        "kernel lacks CONFIG_SLUB_DEBUG");
  } else if (driver.empty()) {
    say("note leaks are not looked for, as the driver is not a module");
  } else if (!is_present(alloc_traces(caches_.front()))) {
    say("note leaks may go unseen, as the kernel lacks CONFIG_DEBUG_FS or is older than 5.19");
  } else if (!tracer_.works()) {
    say("note leaks of more than 8 KiB go unseen, as the kernel lacks CONFIG_EVENT_TRACING");
  }
  if (const std::string obstacle = probes_.begin(driver); !obstacle.empty()) {
    say("note an overrun of a few bytes may go unseen, as " + obstacle);
  }
  tracer_.restart();
}

void MemoryChecker::find_corruption(const DriverCode& driver, KernelEvents& events) {
  for (const Allocation& overrun : probes_.take_overruns(driver)) {
    report_damage("overran", overrun);
  }
  if (has_kasan()) {
    return;  // it has seen each access as it happened
  }
  for (const auto& cache : caches_) {
    write_text(cache / "validate", "1");
  }
  // On a thread of its own, since threads and processes inherit the binding.
  std::jthread([] {
    for (int processor = 0; bind_to_processor(0, processor); ++processor) {
      reallocate_free_blocks();
      reallocate_free_pages();
    }
  }).join();
  report_former_owners(driver, events.warnings());
}

void MemoryChecker::report_former_owners(const DriverCode& driver,
                                         const std::vector<std::string>& warnings) {
  const LargeAllocations large = tracer_.seen();
  for (const std::string& line : warnings) {
    if (has_text(line, " @offset=") && line.starts_with("Object 0x")) {
      if (const auto allocation = probes_.freed_at(number_in(text_after(line, " ")), driver)) {
        report_damage("damaged what was", *allocation);
      }
    } else if (line.starts_with("page:") && has_text(line, " pfn:")) {
      for (const auto& [allocation, lies_before] :
           large.suspects_for(number_in(text_after(line, " pfn:")))) {
        if (is_drivers(allocation, driver)) {
          report_damage(lies_before ? "damaged the page after" : "damaged what was", allocation);
          break;
        }
      }
    }
  }
}

std::vector<std::filesystem::path> MemoryChecker::suspect_caches() const {
  const std::optional<std::set<std::uint64_t>> requests = probes_.take_unfreed_sizes();
  if (!requests) {
    return caches_;
  }
  std::vector<std::filesystem::path> suspects;
  std::uint64_t smaller = 0;
  for (const auto& [size, caches] : caches_by_size_) {
    if (const auto request = requests->upper_bound(std::exchange(smaller, size));
        request != requests->end() && *request <= size) {
      suspects.insert(suspects.end(), caches.begin(), caches.end());
    }
  }
  return suspects;
}

void MemoryChecker::find_leaks(const DriverCode& driver) {
  const bool has_devices = has_usb_devices();
  std::vector<Allocation> leaks;
  const auto keep_leaks = [&](std::vector<Allocation> live) {
    std::erase_if(live, [&](const Allocation& allocation) {
      return !is_drivers(allocation, driver) && (has_devices || held_object(allocation).empty());
    });
    leaks.insert(leaks.end(), live.begin(), live.end());
    return !live.empty();
  };
  // Some memory is freed later, by a work item or after a grace period: kfree_rcu() may take 5 s.
  std::vector<std::filesystem::path> suspects = suspect_caches();
  for (const int delay_ms : {0, 50, 250, 1200, 4500}) {
    std::this_thread::sleep_for(std::chrono::milliseconds(delay_ms));
    leaks.clear();
    std::erase_if(suspects, [&keep_leaks](const std::filesystem::path& cache) {
      if (has_kasan()) {
        write_text(cache / "shrink", "1");  // its quarantine keeps freed objects allocated
      }
      return !keep_leaks(parse_alloc_traces(read_text(alloc_traces(cache)),
                                            number_in(read_text(cache / "object_size"))));
    });
    keep_leaks(tracer_.seen().live());
    if (leaks.empty()) {
      break;
    }
  }
  // It also knows other caches, and what lies deeper below the driver's call.
  if (leaks.empty()) {
    std::ranges::copy_if(scan_with_kmemleak(), std::back_inserter(leaks),
                         [&](const Allocation& leak) {
                           return driver.find_in(leak.stack, leak.task) != leak.stack.end();
                         });
  }
  // What the driver has leaked may be what holds the kernel's objects.
  const auto is_own = [&driver](const Allocation& leak) { return is_drivers(leak, driver); };
  if (std::ranges::any_of(leaks, is_own)) {
    std::erase_if(leaks, std::not_fn(is_own));
  }
  std::map<std::string, Allocation> by_stack;
  for (const Allocation& leak : leaks) {
    std::string key;
    for (const StackFrame& frame : leak.stack) {
      key += frame.text();
    }
    if (const auto [same, is_new] = by_stack.emplace(key, leak); !is_new) {
      same->second.count += leak.count;
    }
  }
  for (const auto& [key, leak] : by_stack) {
    report_leak(leak, is_own(leak) ? "" : held_object(leak));
  }
}

}  // namespace ovcam::vm::agent
