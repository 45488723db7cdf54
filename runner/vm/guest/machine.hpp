// A guest's hardware and kernel: what stays the same from one scenario to the next.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "protocol/address.hpp"
#include "runner/vm/kernel/kernel.hpp"
#include "runner/vm/kernel/modules.hpp"

namespace ovcam::vm {

enum class Accelerator { automatic, kvm, emulation };

struct Machine {
  Kernel kernel;
  DriverChoice driver;
  /// For the kernel's command line.
  std::vector<std::string> parameters;
  const Controller* controller = &controllers.front();
  /// How many cameras a controller of QEMU's must be able to take.
  int cameras = 1;
  /// What the four above come to. See plan().
  ModulePlan modules;
  Accelerator accelerator = Accelerator::automatic;
  int cpus = 1;
  int memory_mib = 1024;
  /// The command gets our terminal, in place of pipes.
  bool terminal = false;
  /// It may be saved once it has booted, and restored in place of a boot.
  bool may_restore = true;
  /// Where QEMU listens for gdb.
  std::optional<Address> debugger;
  /// The one folder that the guest can write to. May be empty.
  std::filesystem::path out;

  /// Throws InputError if the kernel lacks a module.
  void plan() { modules = plan_modules(kernel, *controller, driver, parameters); }
  /// KVM boots fast enough as it is.
  [[nodiscard]] bool is_restored() const {
    constexpr int most_memory_mib = 4096;
    return may_restore && accelerator == Accelerator::emulation && memory_mib <= most_memory_mib;
  }
};

}  // namespace ovcam::vm
