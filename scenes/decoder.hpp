// One pass over the frames of a video, an animation or a folder.
#pragma once

#include <cstdint>

#include "picture/animation.hpp"
#include "picture/y4m.hpp"

namespace ovcam::scenes {

struct Timing {
  FrameRate rate;
  /// If not empty, it holds in place of `rate`.
  PictureEnds ends;
  /// In frames. 0 if only the end of a pass tells.
  std::int64_t length = 0;
  /// It reads frames in any order. Else it reads each once, from the first.
  bool seeks = false;
};

/// It lives and dies on one thread that serves no camera, so it may block and throw.
class Decoder {
 public:
  virtual ~Decoder() = default;
  virtual Timing timing() = 0;
  /// Makes `picture` 4:2:2 and of the scene's size. False past the last frame.
  virtual bool read(std::int64_t index, Picture& picture) = 0;
};

}  // namespace ovcam::scenes
