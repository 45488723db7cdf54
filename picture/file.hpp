// Opens, lists and reads the files that pictures come in. Every failure is an InputError.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "picture/picture.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam {

inline constexpr int max_picture_side = 16'384;
inline constexpr std::int64_t max_still_pixels = 8192 * 6144;
inline constexpr std::int64_t max_video_pixels = 4096 * 2304;
inline constexpr std::size_t max_folder_pictures = 100'000;

/// Refuses a size of nothing, or one past the limits.
void check_picture_size(std::string_view name, std::int64_t width, std::int64_t height,
                        std::int64_t max_pixels);

/// Refuses pipes and devices, which could block and cannot be read twice, and empty files.
[[nodiscard]] FileDescriptor open_regular_file(const std::filesystem::path& path);

/// The same, and it refuses a file that is too long for a picture.
[[nodiscard]] FileDescriptor open_picture_file(const std::filesystem::path& path);

[[nodiscard]] std::int64_t file_length(const FileDescriptor& file);

/// Fills `bytes`, unless the input ends first, and returns how many it read.
std::size_t read_fully(const FileDescriptor& input, ByteSpan bytes, std::string_view name);

/// Up to `length` bytes from `offset` on. It leaves the file's position alone.
[[nodiscard]] std::string read_at(const FileDescriptor& file, std::int64_t offset,
                                  std::size_t length);

/// Logs a warning about a file, unless the same one has been logged before.
void warn_once(const std::filesystem::path& path, std::string_view text);

void write_fully(const FileDescriptor& output, ByteView bytes, std::string_view name);

/// Creates or empties the file.
[[nodiscard]] FileDescriptor create_file(const std::filesystem::path& path);

/// `name` is in lower case.
[[nodiscard]] bool has_png_or_jpeg_ending(std::string_view name);

struct FolderListing {
  /// In natural order, so that 2.png comes before 10.png. Never empty. These are the PNG and JPEG
  /// files if there are any, since a GIF or TIFF beside them is most often made from them.
  std::vector<std::filesystem::path> pictures;
  /// How many other entries there are, hidden ones apart.
  std::size_t others = 0;
};

[[nodiscard]] FolderListing list_pictures(const std::filesystem::path& folder);

}  // namespace ovcam
