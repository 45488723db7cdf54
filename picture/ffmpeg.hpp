// Decodes any video through the ffmpeg program. Every failure is an InputError of one line.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "picture/y4m.hpp"

namespace ovcam {

/// It must be used on the thread that made it.
class FfmpegReader {
 public:
  /// With `cover`, pictures are 4:2:2, scaled to cover that size, at a steady rate. Without, each
  /// frame of the file comes once, at its own size. Returns without waiting for ffmpeg.
  FfmpegReader(const std::filesystem::path& path, std::optional<Size> cover);
  ~FfmpegReader();

  [[nodiscard]] const Y4mFormat& format();

  /// Reads the next picture, at full range. False at the end.
  bool read(Picture& picture);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Checks that ffmpeg decodes the start of the file, and that it is not cut short.
void check_with_ffmpeg(const std::filesystem::path& path);

}  // namespace ovcam
