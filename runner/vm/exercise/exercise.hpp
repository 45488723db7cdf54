// Puts a V4L2 driver through a sequence of streams, and tells what it did.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string_view>

#include "picture/picture.hpp"
#include "runner/vm/exercise/host_link.hpp"
#include "scenario/routines.hpp"

namespace ovcam::vm {

/// Stream, change a control half-way, stop; run the routines; then open the device anew and stream
/// at another size, and in another format if the driver has one.
struct ExerciseOptions {
  static constexpr int default_frames = 20;
  static constexpr int brief_frames = 8;
  static constexpr Size small{320, 240};
  static constexpr Size large{640, 480};

  Size size = small;
  /// The first stream lasts for at least this many frames and this long. With a monitor, that is
  /// stream time.
  int frames = default_frames;
  std::chrono::milliseconds duration{0};
  /// Of the restart, and before and after what a routine does.
  int later_frames = 5;
  std::set<scenario::Routine> routines;
  /// See ConcurrentUsers.
  std::uint64_t seed = 0;
  /// After flawless streams, one more tries the picture controls.
  bool tries_controls = false;
};

/// One stream of the exercise.
struct Step {
  StreamRecord::Phase phase;
  /// What follows the device's name in the exercise's own line.
  std::string_view label;
  /// For signatures, such as "after a restart".
  std::string_view when;
  /// The one that it runs for.
  std::optional<scenario::Routine> routine;

  [[nodiscard]] bool is_planned(const ExerciseOptions& options) const;
};

/// In their order.
[[nodiscard]] std::span<const Step> exercise_steps();
[[nodiscard]] const Step& step_of(StreamRecord::Phase phase);

/// `index` is the device's among those of the run. Calls `report` as each stream ends. A device
/// that never appears has only a first stream.
void exercise(const std::filesystem::path& device, int index, const ExerciseOptions& options,
              HostLink& host, const std::function<void(const StreamRecord&)>& report);

}  // namespace ovcam::vm
