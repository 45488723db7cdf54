// Writes PNG files. picture/still.hpp reads them.
#pragma once

#include <filesystem>

#include "picture/picture.hpp"

namespace ovcam {

enum class PngGoal { small, fast };

/// An 8-bit RGB PNG of a picture with any chroma layout.
[[nodiscard]] Bytes encode_png(const Picture& picture, PngGoal goal = PngGoal::small);

/// Throws InputError if the file cannot be written.
void write_png(const std::filesystem::path& path, const Picture& picture);

}  // namespace ovcam
