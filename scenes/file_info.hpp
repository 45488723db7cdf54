// What a scene's file turns out to be. All of this waits for the disk, and throws InputError.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "picture/animation.hpp"
#include "picture/ffmpeg.hpp"
#include "picture/format.hpp"
#include "scenes/catalogue.hpp"

namespace ovcam::scenes {

struct FileInfo {
  FileKind kind = FileKind::picture;
  FileFormat format = FileFormat::other;
  /// Of a still or an animation, upright.
  Size size;
  /// Of an animation, which is one kind of video. Empty for any other file.
  PictureEnds ends;
  VideoTraits traits;
};

/// Text that changes when the file does.
[[nodiscard]] std::string file_key(const std::filesystem::path& path);

/// Checks the file and logs any warning. A file is read once; asking again costs a stat().
[[nodiscard]] std::shared_ptr<const FileInfo> file_info(const std::filesystem::path& path);

}  // namespace ovcam::scenes
