// One run of the ffmpeg program on one file. Every failure is an InputError of one line.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "picture/file.hpp"
#include "support/process.hpp"

namespace ovcam {

/// It must be used on the thread that made it.
class FfmpegRun {
 public:
  struct Options {
    /// For the input and the output. Both are split at spaces.
    std::string input;
    std::string output;
    /// No frame is repeated or dropped for the sake of a steady rate.
    bool each_frame_once = false;
    std::int64_t max_pixels = max_video_pixels;
  };

  FfmpegRun(const std::filesystem::path& path, const Options& options);

  /// The file's, for messages.
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Waits for the first byte, and throws if there is none.
  [[nodiscard]] FileDescriptor take_output();

  /// Call it when the output has ended. Throws if ffmpeg failed, or met the file's end too early.
  void finish();
  /// All that ffmpeg has logged.
  [[nodiscard]] std::string messages() const;
  /// Empty if it has logged none.
  [[nodiscard]] std::string first_error() const;

 private:
  std::filesystem::path path_;
  std::string name_;
  std::int64_t max_pixels_;
  FileDescriptor messages_;
  FileDescriptor output_;
  std::optional<Process> process_;
};

}  // namespace ovcam
