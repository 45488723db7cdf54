// The cameras' pictures as PNG files. Viewers of the same picture share the work of making it.
#pragma once

#include <cstdint>
#include <list>
#include <mutex>
#include <optional>
#include <string>

#include "control/message.hpp"
#include "control/scene_view.hpp"

namespace ovcam::control {

/// Any thread may call it. Both functions throw a Refusal if there is no picture.
class PngCache {
 public:
  [[nodiscard]] Response frame_png(camera::Camera& camera);
  [[nodiscard]] Response scene_png(camera::Camera& camera, Lighting lighting);

 private:
  struct Png {
    Response of(const Picture& next);

    Picture picture;
    std::string file;
  };
  struct Cached {
    const camera::Camera* camera;
    std::optional<SceneView> view;
    Png scene;
    Png lit_scene;
    Png frame;
  };

  Cached& cached_for(const camera::Camera& camera);

  std::mutex mutex_;
  /// Only for the cameras that were viewed last, the latest first.
  std::list<Cached> cached_;
};

}  // namespace ovcam::control
