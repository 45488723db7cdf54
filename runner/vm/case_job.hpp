// The command, environment, connections and time limit that a case gives its guest.
#pragma once

#include "runner/rig.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/exercise/monitor.hpp"
#include "runner/vm/guest/guest.hpp"

namespace ovcam::vm {

/// `monitor` is for the exercise. It and the rig must outlive the job's run.
[[nodiscard]] Job job_for(const Plan& plan, const Case& test, Task task,
                          const std::set<scenario::Routine>& routines, runner::Rig& rig,
                          ExerciseMonitor& monitor);

}  // namespace ovcam::vm
