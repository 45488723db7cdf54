// What the lens sees: pixels as a pure function of time and seed.
#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "picture/picture.hpp"

namespace ovcam::scenes {

/// Scenario time, which is stream time for a USB camera.
using Time = std::chrono::nanoseconds;

/// Takes the reason why a file cannot be shown, on any thread.
using FailureReport = std::function<void(const std::string&)>;

/// A scene is made for one size, whose width is even, and serves one camera.
class Scene {
 public:
  virtual ~Scene() = default;

  /// The 4:2:2 picture at `time`, valid until the next call. Times never decrease.
  /// It allocates nothing, and blocks only if ready(time) is false.
  virtual const Picture& render(Time time) = 0;

  /// False while the picture for `time` is still on its way from the disk. Never blocks.
  virtual bool ready(Time /*time*/) { return true; }

  /// Waits until its pictures are read. It starts no video, since the camera may stay idle.
  virtual void open() {}

  /// Goes on at another size. Only a Sequence can, since it makes its scenes again.
  virtual void resize(Size /*size*/) {}
};

}  // namespace ovcam::scenes
