// Puts a V4L2 driver through a fixed routine, and tells what it did.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>

#include "picture/picture.hpp"

namespace ovcam::vm {

/// Stream, change a control half-way, stop; then open the device anew and stream once more.
struct Routine {
  static constexpr int default_frames = 20;
  static constexpr int frames_after_restart = 5;

  Size size{320, 240};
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
