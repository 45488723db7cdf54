// The WebP side of picture/animation.hpp.
#pragma once

#include "picture/animation.hpp"

namespace ovcam {

[[nodiscard]] PictureEnds webp_timing(const std::filesystem::path& path);
[[nodiscard]] std::unique_ptr<AnimationReader> open_webp_animation(
    const std::filesystem::path& path);

}  // namespace ovcam
