// Tells the formats of files apart by their first bytes, since names mislead.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "support/file_descriptor.hpp"

namespace ovcam {

enum class FileFormat { png, jpeg, gif, webp, tiff, bmp, y4m, other };

/// For messages.
inline constexpr std::string_view picture_formats = "PNG, JPEG, GIF, WebP, TIFF or BMP";

[[nodiscard]] FileFormat file_format(const FileDescriptor& file);

/// Also true for a broken file with such a name. Motion JPEG is not one.
[[nodiscard]] bool is_png_or_jpeg(const std::filesystem::path& path);

/// The same for any of `picture_formats`. The picture may be animated.
[[nodiscard]] bool is_picture(const std::filesystem::path& path);

/// Throws an InputError, with a command that converts it, for a picture that no decoder here shows
/// as a viewer does.
void refuse_unsupported_format(const std::filesystem::path& path);

inline constexpr std::string_view to_png = "convert {} picture.png";

/// "convert it with `COMMAND`". `command` has {} for the file.
[[nodiscard]] std::string conversion_advice(const std::filesystem::path& path,
                                            std::string_view command = to_png);

}  // namespace ovcam
