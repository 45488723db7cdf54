// The command's file system: the host's, under an overlay in the guest's memory.
#pragma once

#include "runner/vm/link/orders.hpp"

namespace ovcam::vm::agent {

inline constexpr const char* host_root = "/host";

/// It lasts for one job.
void mount_host_tree(const TreeOrder& order);
/// False if it is still there.
[[nodiscard]] bool unmount_host_tree();

}  // namespace ovcam::vm::agent
