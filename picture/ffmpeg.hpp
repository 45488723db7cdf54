// Decodes any video through the ffmpeg program. Every failure is an InputError of one line.
#pragma once

#include <filesystem>
#include <optional>

#include "picture/ffmpeg_run.hpp"
#include "picture/fit.hpp"
#include "picture/y4m.hpp"

namespace ovcam {

/// What it takes to show a video as a player does.
struct VideoTraits {
  /// Its frames come once each, however long they last.
  bool animation = false;
  bool transparent = false;
  /// It needs tone mapping, which squeezes its range of light into an ordinary picture's.
  bool high_dynamic_range = false;
  /// Empty leaves the choice to ffmpeg.
  std::string decoder;
};

/// It must be used on the thread that made it. The constructors do not wait for ffmpeg.
class FfmpegReader {
 public:
  /// Each frame of the file comes once, at its own size.
  explicit FfmpegReader(const std::filesystem::path& path);
  /// Frames are 4:2:2 and come at a steady rate. With Fit::contain they lack their bars.
  FfmpegReader(const std::filesystem::path& path, const Fitting& fitting,
               const VideoTraits& traits);

  [[nodiscard]] const Y4mFormat& format() { return output().format(); }

  /// Reads the next picture, at full range. False at the end.
  bool read(Picture& picture);
  /// Warns if ffmpeg has complained of the frames so far.
  void report_damage() const;

 private:
  Y4mReader& output();

  std::filesystem::path path_;
  FfmpegRun run_;
  std::optional<Y4mReader> output_;
};

}  // namespace ovcam
