// Brings the guest from a bare kernel to where it can take jobs.
#pragma once

#include <cstdint>
#include <string_view>

#include "runner/vm/link/orders.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm::agent {

/// Mounts the kernel's file systems, loads the modules that stay, and starts the loopback.
[[nodiscard]] BootOrder boot_machine();

/// Gives up if the kernel refuses it. It returns once the module has probed the devices there are.
void load_module(const Module& module);

/// The virtio port of that name, once it has appeared. `flags` may be O_NONBLOCK.
[[nodiscard]] FileDescriptor open_port(std::string_view name, int flags = 0);

[[nodiscard]] FileDescriptor listen_at_camera_address(std::uint16_t port);
/// In the abstract namespace.
[[nodiscard]] FileDescriptor listen_locally(std::string_view name);

/// The kernel fills free memory with its poison, which would make a saved guest as large as its
/// memory. This takes most of that, as pages of zeros that the kernel may have back at any time.
void clear_free_memory();

}  // namespace ovcam::vm::agent
