// Watches the modules' calls of kmalloc() and kfree(), for what SLUB's own checks cannot tell.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runner/vm/agent/driver_code.hpp"
#include "runner/vm/agent/kmalloc_programs.hpp"
#include "runner/vm/agent/leaks.hpp"

namespace ovcam::vm::agent {

/// The stacks in its results have only the driver's frames.
class KmallocProbes {
 public:
  /// Before the driver is loaded. Returns why it cannot find overruns, or nothing.
  [[nodiscard]] std::string begin(const DriverCode& driver);

  /// The driver's allocations whose slack was written to, since the last call. The slack is what
  /// kmalloc() adds when it rounds a size up. SLUB's red zone begins only after it before Linux
  /// 6.2, and a large allocation has no red zone.
  [[nodiscard]] std::vector<Allocation> take_overruns(const DriverCode& driver) const;

  /// What the driver last freed at this address. SLUB knows only the last owner, whoever that was.
  [[nodiscard]] std::optional<Allocation> freed_at(std::uint64_t address,
                                                   const DriverCode& driver) const;

 private:
  std::optional<KmallocMaps> maps_;
  FileDescriptor at_kmalloc_;
  FileDescriptor at_kfree_;
};

}  // namespace ovcam::vm::agent
