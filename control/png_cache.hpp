// The cameras' pictures as PNG files. Viewers of the same picture share the work of making it.
#pragma once

#include <cstdint>
#include <list>
#include <mutex>
#include <optional>
#include <string>

#include "control/scene_view.hpp"

namespace ovcam::control {

/// Any thread may call it. Both functions throw a Refusal if there is no picture.
class PngCache {
 public:
  [[nodiscard]] std::string frame_png(camera::Camera& camera);
  [[nodiscard]] std::string scene_png(camera::Camera& camera);

 private:
  struct Png {
    const std::string& of(const Picture& next);

    Picture picture;
    std::string file;
  };
  struct Cached {
    const camera::Camera* camera;
    std::optional<SceneView> view;
    Png scene;
    Png frame;
  };

  Cached& cached_for(const camera::Camera& camera);

  std::mutex mutex_;
  /// Only for the cameras that were viewed last, the latest first.
  std::list<Cached> cached_;
};

}  // namespace ovcam::control
