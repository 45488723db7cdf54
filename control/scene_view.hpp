// What is in front of a camera's lens, drawn a second time. Drawing the camera's own scene would
// hold its lock, and move its time on.
#pragma once

#include <cstdint>
#include <vector>

#include "camera/camera.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::control {

enum class Lighting {
  as_drawn,
  lit,  // with the level and the colour of the light, as a sensor with fixed settings would see it
};

class SceneView {
 public:
  explicit SceneView(camera::Camera& camera);

  /// The scene at the camera's present time, valid until the next call. Null if its files are
  /// still loading after a short wait.
  [[nodiscard]] const Picture* picture(Lighting lighting);

 private:
  camera::Camera& camera_;
  scenes::Sequence sequence_;
  std::uint64_t last_cut_ = 0;
  Picture lit_;
};

}  // namespace ovcam::control
