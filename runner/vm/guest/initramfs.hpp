// What the guest's init is given: its first file system, and the text of each job.
#pragma once

#include <string>

#include "runner/vm/guest/guest.hpp"

namespace ovcam::vm {

/// A cpio archive of busybox, the scripts of ../scripts and the modules.
[[nodiscard]] std::string make_initramfs(const Machine& machine);

/// A shell script that sets the job's variables and, as its arguments, the command. The guest
/// writes `end_mark` to each output stream when the command has ended.
[[nodiscard]] std::string job_script(const Job& job, const std::string& end_mark);

}  // namespace ovcam::vm
