// The guest's first file system.
#pragma once

#include <string>

#include "runner/vm/guest/machine.hpp"

namespace ovcam::vm {

/// Where it has this program's libraries.
inline constexpr const char* guest_library_folder = "/libraries";

/// A cpio archive of this program, which starts as the agent, its libraries and the BootOrder.
[[nodiscard]] std::string make_initramfs(const Machine& machine);

}  // namespace ovcam::vm
