// Decodes GIF, BMP and animated PNG files through the ffmpeg program, with their transparency.
#pragma once

#include "picture/animation.hpp"
#include "picture/ffmpeg_run.hpp"
#include "picture/orientation.hpp"

namespace ovcam {

class FfmpegPictures final : public AnimationReader {
 public:
  explicit FfmpegPictures(const std::filesystem::path& path, Orientation turn = {});
  bool read(Still& still) override;

 private:
  /// Nothing at the end.
  std::optional<Size> read_header();

  FfmpegRun run_;
  FileDescriptor output_;
  Orientation turn_;
};

}  // namespace ovcam
