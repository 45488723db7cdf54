// A job as the guest's agent gets it.
#pragma once

#include "runner/vm/guest/guest.hpp"

namespace ovcam::vm {

/// Only a guest's first job has to bring the driver.
[[nodiscard]] JobOrder order_for(const Job& job, const Machine& machine, bool is_first);

}  // namespace ovcam::vm
