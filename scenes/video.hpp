// Plays frames that come from the disk, in a loop.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "scenes/decoder.hpp"
#include "scenes/scene.hpp"

namespace ovcam::scenes {

struct VideoSource {
  /// Sources with one key have the same frames, and share their decoding.
  std::string key;
  Size size;
  std::function<std::unique_ptr<Decoder>()> make_decoder;
};

/// Nothing is decoded before the first ready() or render(). `rate` overrides the video's timing.
/// A frame that cannot be decoded is reported, and shown as black.
[[nodiscard]] std::unique_ptr<Scene> play_video(VideoSource source, std::optional<FrameRate> rate,
                                                FailureReport report);

}  // namespace ovcam::scenes
