// Saves pictures as PNG files or a Y4M video, and puts no existing file at risk.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "picture/picture.hpp"
#include "picture/y4m.hpp"
#include "support/file_guard.hpp"

namespace ovcam::host {

/// True for Y4M and false for PNG. Throws InputError for any other name.
[[nodiscard]] bool is_video_file(const std::filesystem::path& path);

/// Each file is written as NAME.partial.EXT, and gets its real name at the end.
class CaptureOutput {
 public:
  /// Several PNG frames go to NAME-0001.png and so on. `guard` knows the command's other files.
  /// Throws InputError, as does add().
  CaptureOutput(std::filesystem::path path, std::int64_t frames, FileGuard guard);
  /// Abandons a recording that has not ended.
  ~CaptureOutput();
  CaptureOutput(const CaptureOutput&) = delete;
  CaptureOutput& operator=(const CaptureOutput&) = delete;

  void add(const Picture& picture, FrameRate rate);
  /// Gives the files their names, and warns of numbered pictures that another capture left.
  void finish();
  /// Keeps the frames taken, replaces no file, and logs where they are.
  void abandon();

  [[nodiscard]] std::int64_t count() const { return count_; }
  /// The file, or the first and the last.
  [[nodiscard]] std::string where() const;

 private:
  struct File {
    std::filesystem::path name;
    std::filesystem::path draft;
  };

  [[nodiscard]] bool is_numbered() const { return !is_video_ && frames_ > 1; }
  [[nodiscard]] std::filesystem::path name_of(std::int64_t number) const;
  void check_earlier_pictures();
  void start_file();

  std::filesystem::path path_;
  std::int64_t frames_;
  bool is_video_;
  FileGuard guard_;
  /// The numbered pictures that were there before, and that this recording does not replace.
  std::vector<std::filesystem::path> leftovers_;
  bool had_numbered_pictures_ = false;
  std::optional<Y4mWriter> video_;
  std::vector<File> files_;
  std::int64_t count_ = 0;
  /// Of the video's whole frames.
  std::uintmax_t video_length_ = 0;
  bool ended_ = false;
};

}  // namespace ovcam::host
