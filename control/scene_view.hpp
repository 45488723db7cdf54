// What is in front of a camera's lens, drawn a second time. Drawing the camera's own scene would
// hold its lock, and move its videos on.
#pragma once

#include <cstdint>
#include <vector>

#include "camera/camera.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::control {

class SceneView {
 public:
  explicit SceneView(camera::Camera& camera);

  /// The scene at the camera's present time, valid until the next call. Null if its files are
  /// still loading after a short wait.
  [[nodiscard]] const Picture* picture();

 private:
  camera::Camera& camera_;
  scenes::Sequence sequence_;
  std::uint64_t last_cut_ = 0;
};

}  // namespace ovcam::control
