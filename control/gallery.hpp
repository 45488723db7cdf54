// The cameras' pictures as PNG files. Viewers of the same picture share the work of making it.
#pragma once

#include <cstdint>
#include <list>
#include <mutex>
#include <optional>
#include <string>

#include "control/frame_view.hpp"
#include "control/scene_view.hpp"

namespace ovcam::control {

/// Any thread may call it. Both functions throw a Refusal if there is no picture.
class Gallery {
 public:
  [[nodiscard]] std::string frame_png(camera::Camera& camera, const FrameView& frames);
  [[nodiscard]] std::string scene_png(camera::Camera& camera);

 private:
  struct Png {
    const std::string& of(const Picture& next);

    Picture picture;
    std::string file;
  };
  struct Shelf {
    const camera::Camera* camera;
    std::optional<SceneView> view;
    Png scene;
    Png frame;
  };

  Shelf& shelf_of(const camera::Camera& camera);

  std::mutex mutex_;
  /// Only for the cameras that were viewed last, the latest first.
  std::list<Shelf> shelves_;
};

}  // namespace ovcam::control
