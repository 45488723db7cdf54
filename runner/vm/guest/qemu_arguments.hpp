// QEMU's command line for a machine.
#pragma once

#include <string>
#include <vector>

#include "runner/vm/guest/machine.hpp"

namespace ovcam::vm {

inline constexpr const char* qemu_program = "qemu-system-x86_64";

/// QEMU's descriptors, after the standard three.
enum QemuSlot {
  initramfs_slot = 3,
  console_slot,
  jobs_slot,
  input_slot,
  output_slot,
  errors_slot,
  tunnel_slot,
  monitor_slot,
  heartbeat_slot,
  memory_slot,
  debugger_slot,
  /// A listening socket for each camera.
  first_usbredir_slot,
};

/// Those that make the guest what it is, and so must be the same for one that is restored.
[[nodiscard]] std::vector<std::string> hardware_arguments(const Machine& machine);
/// The others. A guest that is restored gets its memory from the file, and leaves that as it is.
[[nodiscard]] std::vector<std::string> host_arguments(const Machine& machine, bool is_restoring);

}  // namespace ovcam::vm
