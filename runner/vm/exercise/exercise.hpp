// Puts a V4L2 driver through a fixed routine, and tells what it did.
#pragma once

#include <chrono>
#include <filesystem>
#include <ostream>

#include "picture/picture.hpp"

namespace ovcam::vm {

/// Stream, change a control half-way, stop; then open the device anew and stream at another size.
struct Routine {
  static constexpr int default_frames = 20;
  static constexpr int frames_after_restart = 5;
  static constexpr Size small{320, 240};
  static constexpr Size large{640, 480};

  Size size = small;
  /// The first stream lasts for at least this many frames and this long.
  int frames = default_frames;
  std::chrono::milliseconds duration{0};
};

/// Writes a line as each stream ends, such as "/dev/video0: 20 frames, 1 missing". True if every
/// frame came, whole, and no call failed.
[[nodiscard]] bool exercise(const std::filesystem::path& device, const Routine& routine,
                            std::ostream& report);

}  // namespace ovcam::vm
