// Reads animated GIF, PNG and WebP files. Every fault of a file is an InputError of one line.
#pragma once

#include <chrono>
#include <filesystem>
#include <memory>
#include <vector>

#include "picture/still.hpp"

namespace ovcam {

/// When each picture ends, counted from the start of the first.
using PictureEnds = std::vector<std::chrono::nanoseconds>;

/// Empty if the file is no animation. It also checks that an animation is whole.
[[nodiscard]] PictureEnds animation_timing(const std::filesystem::path& path);

/// It must be used on the thread that made it.
class AnimationReader {
 public:
  virtual ~AnimationReader() = default;
  /// Reads the next picture, as it shows over those before it. False at the end.
  virtual bool read(Still& still) = 0;
};

[[nodiscard]] std::unique_ptr<AnimationReader> open_animation(const std::filesystem::path& path);

}  // namespace ovcam
