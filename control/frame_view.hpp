// The last picture that a camera's host got. The camera only stores its bytes; a viewer decodes.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "camera/camera.hpp"
#include "picture/picture.hpp"

namespace ovcam::control {

/// What a host would have made of the frames so far.
struct Reception {
  /// Of USB packets, without the zeros between frames.
  std::int64_t bytes = 0;
  std::int64_t received = 0;
  std::int64_t discarded = 0;
  /// Why the last was discarded.
  std::string_view reason;
};

class FrameView {
 public:
  explicit FrameView(camera::Camera& camera);

  [[nodiscard]] Reception reception() const;
  /// Nothing before the first frame. Throws host::CameraError for a JPEG that is beyond repair.
  [[nodiscard]] std::optional<Picture> picture() const;

 private:
  struct Tap;

  camera::Camera& camera_;
  /// The camera's lock guards it.
  std::shared_ptr<Tap> tap_;
};

}  // namespace ovcam::control
