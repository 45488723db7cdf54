// Puts a V4L2 driver through a fixed routine, and tells what it did.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>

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

struct ExerciseReport {
  /// Such as "20 frames, 1 missing; after a restart: 5 frames".
  std::string text;
  /// Every frame came, whole, and no call failed.
  bool flawless = true;
};

[[nodiscard]] ExerciseReport exercise(const std::filesystem::path& device, const Routine& routine);

}  // namespace ovcam::vm
