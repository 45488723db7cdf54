// Reads PNG and JPEG files. Every fault of a file is an InputError of one line.
#pragma once

#include <filesystem>

#include "picture/picture.hpp"

namespace ovcam {

struct Still {
  /// 4:4:4, upright, and already laid over black where it is transparent.
  Picture picture;
  /// Empty if the file has no transparency.
  Plane alpha;
  /// The file's own upright size, which `picture` may be a fraction of.
  Size full_size;
};

/// A JPEG that is several times as large as `enough` is reduced as it is decoded.
[[nodiscard]] Still read_still(const std::filesystem::path& path, Size enough = {});

enum class StillCheck {
  header,
  everything,  // decodes it without keeping the pixels
};

/// Returns the size.
Size check_still(const std::filesystem::path& path, StillCheck depth);

}  // namespace ovcam
