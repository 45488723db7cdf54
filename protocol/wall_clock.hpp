// Wall time, and how a camera's virtual time relates to it.
#pragma once

#include <algorithm>
#include <chrono>

namespace ovcam {

using WallClock = std::chrono::steady_clock;
using WallTime = WallClock::time_point;
inline constexpr WallTime never = WallTime::max();

enum class Pace {
  paced,  // virtual time takes as long as wall time, and waits for a slow host
  free,   // the same, but a slow host loses the packets that it did not ask for
  fast,   // never waits
};

/// Keeps a deadline that runs from when its condition first held.
inline void keep_deadline(WallTime& deadline, bool condition, WallTime if_new) {
  deadline = condition ? std::min(deadline, if_new) : never;
}

}  // namespace ovcam
