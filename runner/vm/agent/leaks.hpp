// Which of the kernel's live allocations are a driver's leaks.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "runner/vm/agent/driver_code.hpp"
#include "runner/vm/reports/stack.hpp"

namespace ovcam::vm::agent {

/// Live objects that were allocated with one stack.
struct Allocation {
  CallStack stack;
  pid_t task = 0;
  std::uint64_t count = 1;
  /// Of each.
  std::uint64_t bytes = 0;
};

/// From a slab cache's alloc_traces, those whose stack has a module in it. The objects of the
/// cache have `object_size` bytes.
[[nodiscard]] std::vector<Allocation> parse_alloc_traces(std::string_view text,
                                                         std::uint64_t object_size);

/// The driver asked for it, itself or through a function such as usb_alloc_urb(). Deeper down is
/// what the kernel allocates for itself, and may keep.
[[nodiscard]] bool is_drivers(const Allocation& allocation, const DriverCode& driver);

/// For an object that the kernel allocates and the driver must let go of, what to call it, such as
/// "a reference to the USB device". Otherwise nothing.
[[nodiscard]] std::string_view held_object(const Allocation& allocation);

}  // namespace ovcam::vm::agent
