// Puts a V4L2 driver through a fixed routine, and tells what it did.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <span>
#include <string_view>

#include <sys/types.h>

#include "picture/picture.hpp"
#include "runner/vm/exercise/record.hpp"

namespace ovcam::vm {

/// Stream, change a control half-way, stop; then open the device anew and stream at another size,
/// and in another format if the driver has one.
struct Routine {
  static constexpr int default_frames = 20;
  static constexpr int frames_after_restart = 5;
  static constexpr Size small{320, 240};
  static constexpr Size large{640, 480};

  Size size = small;
  /// The first stream lasts for at least this many frames and this long.
  int frames = default_frames;
  std::chrono::milliseconds duration{0};
  /// It also takes the frames of `duration`, since a busy machine slows an emulated camera.
  bool counts_duration_in_frames = false;
  /// After two flawless streams, a third tries the picture controls.
  bool tries_controls = false;
};

/// One device on its way through the steps.
struct Progress {
  std::filesystem::path device;
  Routine routine;
  /// Of its node at the start. A camera that is plugged in again has another.
  ino_t node = 0;
  bool flawless = true;
};

/// One stream of the routine.
struct Step {
  StreamRecord::Phase phase;
  /// What follows the device's name in the exercise's own line.
  std::string_view label;
  /// For signatures, such as "after a restart".
  std::string_view when;
  bool (*is_due)(const Progress&);
  StreamRecord (*run)(const Progress&);
};

/// In their order.
[[nodiscard]] std::span<const Step> exercise_steps();
[[nodiscard]] const Step& step_of(StreamRecord::Phase phase);

/// Calls `report` as each stream ends. A device that never appears has only a first stream.
void exercise(const std::filesystem::path& device, const Routine& routine,
              const std::function<void(StreamRecord)>& report);

}  // namespace ovcam::vm
