// Trials in a QEMU guest.
#pragma once

#include "runner/hunt/trial.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/guest/machine.hpp"

namespace ovcam::hunt {

/// The result keeps a guest of its own, so one thread must make all its calls.
[[nodiscard]] RunTrial guest_trials(const vm::Machine& machine, vm::Plan plan);

}  // namespace ovcam::hunt
