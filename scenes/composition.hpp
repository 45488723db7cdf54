// The form that every scene takes: a backdrop, and painters for what moves in front of it.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "picture/animation.hpp"
#include "picture/y4m.hpp"
#include "scenes/canvas.hpp"
#include "scenes/scene.hpp"

namespace ovcam::scenes {

struct Painter {
  std::function<void(Canvas&, Time)> paint;
  /// From then on it paints the same each time.
  Time rests_at = Time::max();
};

struct Composition {
  // The backdrop is one of these.
  std::shared_ptr<const Still> still;
  std::unique_ptr<Scene> moving;

  std::vector<Painter> painters;
};

[[nodiscard]] std::unique_ptr<Scene> compose(Composition composition, Size size);

/// The still that `key` describes. All cameras share it, and `make` runs only if none has it and
/// it is not among the last few used. Any thread may call this. Throws InputError past the
/// limit on memory.
[[nodiscard]] std::shared_ptr<const Still> shared_still(const std::string& key,
                                                        const std::function<Still()>& make);

[[nodiscard]] inline double seconds(Time time) {
  return std::chrono::duration<double>(time).count();
}

/// A `rate` parameter as a fraction.
[[nodiscard]] FrameRate frame_rate(double per_second);

/// It counts in whole milliseconds, so that a camera of the same rate stays in step although its
/// period is rounded.
[[nodiscard]] std::int64_t frame_at(Time time, FrameRate rate);

/// The same for an animation that loops. Numbers go on rising from one loop to the next.
[[nodiscard]] std::int64_t frame_at(Time time, const PictureEnds& ends);

}  // namespace ovcam::scenes
