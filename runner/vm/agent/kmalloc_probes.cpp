#include "runner/vm/agent/kmalloc_probes.hpp"

#include <algorithm>
#include <cerrno>
#include <fstream>

#include <fmt/format.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/text.hpp"

namespace ovcam::vm::agent {
namespace {

/// With these a sound driver writes to the slack.
constexpr std::string_view slack_users[] = {"krealloc", "krealloc_noprof", "ksize",
                                            "kfree_sensitive"};

/// Its start and its end, or zeros.
std::pair<std::uint64_t, std::uint64_t> kernel_function(std::string_view name) {
  std::ifstream symbols("/proc/kallsyms");  // "ADDRESS TYPE NAME", in the order of the addresses
  std::string line;
  while (std::getline(symbols, line) && !line.ends_with(name)) {
  }
  std::string next;
  return std::getline(symbols, next) ? std::pair(number_in(line, 16), number_in(next, 16))
                                     : std::pair<std::uint64_t, std::uint64_t>();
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

KmallocProbes::KmallocProbes() {
  // KASAN finds these overruns itself, and would take the programs' reads for some.
  if (has_kasan()) {
    return;
  }
  // The modules that are loaded by now allocate for themselves, but for usb_alloc_urb() and its
  // like.
  std::vector<LoadedModule> ignored = loaded_modules();
  const auto erase = [&ignored](std::string_view name) {
    return std::erase_if(ignored, [name](const LoadedModule& one) { return one.name == name; }) > 0;
  };
  has_modular_usb_ =
      erase("usbcore") && std::ranges::count(ignored, "videodev", &LoadedModule::name) > 0;
  // These allocate for every transfer, and never for a driver.
  std::vector<LoadedModule> transport;
  std::ranges::copy_if(ignored, std::back_inserter(transport), [](const LoadedModule& module) {
    return module.name == "vhci_hcd" || module.name == "usbip_core" ||
           module.name.starts_with("virtio");
  });
  sysfs_namer_ = kernel_function(" __kernfs_new_node");
  const KmallocMaps& maps = maps_.emplace();
  at_kmalloc_ = kmalloc_program(maps, transport, ignored).attach("kmalloc");
  if (at_kmalloc_) {
    at_kfree_ = kfree_program(maps).attach("kfree");
  }
  if (!at_kfree_) {
    obstacle_ = "the kernel refuses BPF (is CONFIG_BPF_EVENTS set?): " + error_text(errno);
  }
}

std::string KmallocProbes::begin(const std::vector<Module>& driver) {
  if (KmallocRecord record{}; maps_) {
    maps_->unfreed.insert(KmallocMaps::complete, &record);
  }
  for (const Module& module : driver) {
    for (const std::string_view function : slack_users) {
      driver_uses_slack_ = has_text(module.content, function) &&  // which is much the faster search
                           has_text(module.content, fmt::format("{0}{1}{0}", '\0', function));
      if (driver_uses_slack_ && at_kfree_) {
        return fmt::format("{} calls {}()", module.name, function);
      }
    }
  }
  return obstacle_;
}

std::vector<Allocation> KmallocProbes::take_overruns(const DriverCode& driver) const {
  std::vector<Allocation> found;
  for (const KmallocRecord& record :
       maps_ ? maps_->overrun.take_all<KmallocRecord>() : std::vector<KmallocRecord>()) {
    const std::optional<Allocation> allocation = drivers_allocation(record, driver);
    if (allocation && !driver_uses_slack_ &&
        std::ranges::count(found, allocation->stack, &Allocation::stack) == 0) {
      found.push_back(*allocation);
    }
  }
  return found;
}

std::optional<std::set<std::uint64_t>> KmallocProbes::take_unfreed_sizes() const {
  if (!maps_ || !at_kfree_ || !has_modular_usb_) {
    return std::nullopt;
  }
  bool is_complete = false;
  std::set<std::uint64_t> sizes;
  for (const KmallocRecord& record : maps_->unfreed.take_all<KmallocRecord>()) {
    is_complete = is_complete || record.caller == 0;  // the entry that begin() has made
    if (record.caller >= sysfs_namer_.first && record.caller < sysfs_namer_.second) {
      continue;
    }
    const auto* caller = std::ranges::find(record.stack, record.caller);
    if (caller == record.stack.end() ||
        std::any_of(caller, record.stack.cend(),
                    [](std::uint64_t address) { return address >= first_module_address; })) {
      sizes.insert(record.requested);
    }
  }
  return is_complete ? std::optional(sizes) : std::nullopt;
}

std::optional<Allocation> KmallocProbes::freed_at(std::uint64_t address,
                                                  const DriverCode& driver) const {
  KmallocRecord record{};
  return maps_ && maps_->freed.find(address, &record) ? drivers_allocation(record, driver)
                                                      : std::nullopt;
}

}  // namespace ovcam::vm::agent
