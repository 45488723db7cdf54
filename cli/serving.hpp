// What `serve` and `serial` do once they have said where their cameras are.
#pragma once

#include "runner/rig.hpp"

namespace ovcam::cli {

/// Ends what standard output announces, logs hints, and waits. Returns the exit status.
int serve_until_interrupted(runner::Rig& rig);

}  // namespace ovcam::cli
