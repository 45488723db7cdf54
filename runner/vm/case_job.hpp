// The command, environment and time limit that a case gives its guest.
#pragma once

#include "runner/rig.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/guest/guest.hpp"

namespace ovcam::vm {

[[nodiscard]] Job job_for(const Plan& plan, const Case& test, Task task, const runner::Rig& rig);

}  // namespace ovcam::vm
