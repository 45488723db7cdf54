// Watches the modules' calls of kmalloc() and kfree(), for what SLUB's own checks cannot tell.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "runner/vm/agent/driver_code.hpp"
#include "runner/vm/agent/kmalloc_programs.hpp"
#include "runner/vm/agent/leaks.hpp"
#include "runner/vm/kernel/modules.hpp"

namespace ovcam::vm::agent {

/// The stacks in its results have only the driver's frames.
class KmallocProbes {
 public:
  /// Once the modules that stay are loaded.
  KmallocProbes();

  /// Before the driver is loaded. Returns why it cannot find overruns, or nothing.
  [[nodiscard]] std::string begin(const std::vector<Module>& driver);

  /// The driver's allocations whose slack was written to, since the last call. The slack is what
  /// kmalloc() adds when it rounds a size up. SLUB's red zone begins only after it before Linux
  /// 6.2, and a large allocation has no red zone.
  [[nodiscard]] std::vector<Allocation> take_overruns(const DriverCode& driver) const;

  /// What the driver last freed at this address. SLUB knows only the last owner, whoever that was.
  [[nodiscard]] std::optional<Allocation> freed_at(std::uint64_t address,
                                                   const DriverCode& driver) const;

  /// The sizes of the allocations that have passed through a module since begin(), and may not have
  /// been freed. Nothing if that is not known. It may be called once for each begin().
  [[nodiscard]] std::optional<std::set<std::uint64_t>> take_unfreed_sizes() const;

 private:
  std::optional<KmallocMaps> maps_;
  FileDescriptor at_kmalloc_;
  FileDescriptor at_kfree_;
  /// Why the programs do not run.
  std::string obstacle_;
  /// What the kernel keeps for a driver is then allocated by a module.
  bool has_modular_usb_ = false;
  /// The code that allocates the names in sysfs. Those linger in a cache, and are never a leak.
  std::pair<std::uint64_t, std::uint64_t> sysfs_namer_;
  bool driver_uses_slack_ = false;
};

}  // namespace ovcam::vm::agent
