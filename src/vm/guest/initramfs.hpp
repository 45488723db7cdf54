// The guest's first file system: busybox, the scripts of ../scripts, the modules and the job.
#pragma once

#include <string>

#include "vm/guest/guest.hpp"

namespace ovcam::vm {

/// A cpio archive. The guest writes `end_mark` to each output stream when the command has ended.
[[nodiscard]] std::string make_initramfs(const ModulePlan& modules, const Kernel& kernel,
                                         const Job& job, const std::string& end_mark);

}  // namespace ovcam::vm
