// Makes the stock kernel show what a driver did wrong with memory. The findings go to its log.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "runner/vm/agent/allocation_tracer.hpp"
#include "runner/vm/agent/driver_code.hpp"
#include "runner/vm/agent/kernel_events.hpp"
#include "runner/vm/agent/kmalloc_probes.hpp"

namespace ovcam::vm::agent {

class MemoryChecker {
 public:
  MemoryChecker();

  /// Before the driver is loaded. Leaves a note about each check that this kernel cannot make.
  void begin(const std::vector<Module>& driver);

  /// The kernel looks at freed memory only when it hands it out again. This has it look now.
  void find_corruption(const DriverCode& driver, KernelEvents& events);

  /// Once all devices have gone and the driver is unloaded.
  void find_leaks(const DriverCode& driver);

 private:
  /// The kernel names the freed memory that was written to, but not the driver that had it.
  void report_former_owners(const DriverCode& driver, const std::vector<std::string>& warnings);
  /// Those that may hold a leak. To have the kernel list all of them would take half a second.
  [[nodiscard]] std::vector<std::filesystem::path> suspect_caches() const;

  /// The folders in sysfs of kmalloc()'s caches.
  std::vector<std::filesystem::path> caches_;
  std::map<std::uint64_t, std::vector<std::filesystem::path>> caches_by_size_;
  AllocationTracer tracer_;
  KmallocProbes probes_;
};

}  // namespace ovcam::vm::agent
