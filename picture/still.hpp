// Reads pictures from files. Every fault of a file is an InputError of one line.
#pragma once

#include <filesystem>
#include <string>

#include "picture/picture.hpp"

namespace ovcam {

struct Still {
  /// 4:4:4, upright, and already laid over black where it is transparent.
  Picture picture;
  /// Empty if the file has no transparency.
  Plane alpha;
  /// The file's own upright size, which `picture` may be a fraction of.
  Size full_size;
  /// How it differs from what a viewer shows, and the way out. Empty if it does not.
  std::string warning;
  /// The file is no PNG or JPEG, and ffmpeg finds the same upright pixels in it.
  bool ffmpeg_agrees = false;
};

/// Of an animation it reads the first picture. A JPEG that is several times as large as `enough`
/// is reduced as it is decoded.
[[nodiscard]] Still read_still(const std::filesystem::path& path, Size enough = {});

enum class StillCheck {
  header,
  everything,  // decodes it without keeping the pixels
};

/// The result has no pixels.
Still check_still(const std::filesystem::path& path, StillCheck depth);

}  // namespace ovcam
