// What the lens sees: pixels as a pure function of time and seed.
#pragma once

#include <chrono>

#include "picture/picture.hpp"

namespace ovcam::scenes {

/// Scenario time, which is stream time for a USB camera.
using Time = std::chrono::nanoseconds;

/// A scene is made for one size, the sensor's, and serves one camera.
class Scene {
 public:
  virtual ~Scene() = default;

  /// The 4:2:2 picture at `time`, valid until the next call. Times never decrease.
  /// It allocates nothing, and blocks only if ready(time) is false.
  virtual const Picture& render(Time time) = 0;

  /// False while the picture for `time` is still on its way from the disk. Never blocks.
  virtual bool ready(Time /*time*/) { return true; }
};

}  // namespace ovcam::scenes
