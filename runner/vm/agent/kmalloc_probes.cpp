#include "runner/vm/agent/kmalloc_probes.hpp"

#include <algorithm>
#include <cerrno>

#include <fmt/core.h>
#include <sys/klog.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

/// With these a sound driver writes to the slack.
constexpr std::string_view slack_users[] = {"krealloc", "krealloc_noprof", "ksize",
                                            "kfree_sensitive"};

/// Before any job has cleared the log.
bool has_kasan() {
  constexpr int read_all = 3;
  std::string log(1 << 18, '\0');
  ::klogctl(read_all, log.data(), static_cast<int>(log.size()));
  return has_text(log, "KernelAddressSanitizer initialized");
}

std::optional<Allocation> drivers_allocation(const KmallocRecord& record,
                                             const DriverCode& driver) {
  Allocation allocation{.bytes = record.requested};
  for (const auto* frame = std::ranges::find(record.stack, record.caller);
       frame != record.stack.end(); ++frame) {
    allocation.stack.push_back({.offset = *frame});
  }
  if (!is_drivers(allocation, driver)) {
    return std::nullopt;
  }
  // The others would be bare addresses.
  std::erase_if(allocation.stack,
                [&driver](const StackFrame& frame) { return !driver.contains(frame.offset); });
  return allocation;
}

}  // namespace

std::string KmallocProbes::begin(const DriverCode& driver) {
  // KASAN finds these overruns itself, and would take the programs' reads for some.
  if (static const bool needless = has_kasan(); needless || at_kfree_) {
    return {};
  }
  for (const std::string& module : driver.modules) {
    const std::string file = read_text(fmt::format("/modules/{}.ko", module));
    for (const std::string_view function : slack_users) {
      if (has_text(file, fmt::format("{0}{1}{0}", '\0', function))) {
        return fmt::format("{} calls {}()", module, function);
      }
    }
  }
  // The modules that are loaded by now allocate for themselves, but for usb_alloc_urb() and its
  // like.
  std::vector<LoadedModule> ignored = loaded_modules();
  std::erase_if(ignored, [](const LoadedModule& module) { return module.name == "usbcore"; });
  const KmallocMaps& maps = maps_.emplace();
  at_kmalloc_ = kmalloc_program(maps, ignored).attach("kmalloc");
  if (at_kmalloc_) {
    at_kfree_ = kfree_program(maps).attach("kfree");
  }
  return at_kfree_ ? ""
                   : "the kernel refuses BPF (is CONFIG_BPF_EVENTS set?): " + error_text(errno);
}

std::vector<Allocation> KmallocProbes::take_overruns(const DriverCode& driver) const {
  std::vector<Allocation> found;
  for (KmallocRecord record{}; maps_ && maps_->overrun.take(&record);) {
    const std::optional<Allocation> allocation = drivers_allocation(record, driver);
    if (allocation && std::ranges::count(found, allocation->stack, &Allocation::stack) == 0) {
      found.push_back(*allocation);
    }
  }
  return found;
}

std::optional<Allocation> KmallocProbes::freed_at(std::uint64_t address,
                                                  const DriverCode& driver) const {
  KmallocRecord record{};
  return maps_ && maps_->freed.find(address, &record) ? drivers_allocation(record, driver)
                                                      : std::nullopt;
}

}  // namespace ovcam::vm::agent
