// YUV4MPEG2 video: a line of text, then "FRAME" and the raw planes for each picture.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "picture/picture.hpp"
#include "support/error.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam {

/// Frames a second.
struct FrameRate {
  int numerator = 15;
  int denominator = 1;
  bool operator==(const FrameRate&) const = default;
};

/// Writes full-range video. The first picture sets the size and the chroma layout.
class Y4mWriter {
 public:
  /// Creates or empties the file. Throws InputError, as does write().
  Y4mWriter(const std::filesystem::path& path, FrameRate rate);
  void write(const Picture& picture);

 private:
  std::string name_;
  FileDescriptor file_;
  FrameRate rate_;
  Size size_;
};

struct Y4mFormat {
  Size size;
  FrameRate rate;
  /// A grey video is read as yuv420.
  Chroma chroma = Chroma::yuv420;
  bool grey = false;
  /// Else Y runs from 16 to 235, and U and V from 16 to 240.
  bool full_range = false;
  double pixel_aspect = 1;
};

class TruncatedVideo : public InputError {
 public:
  using InputError::InputError;
};

/// Reads from a file or a pipe. Every fault of the input is an InputError.
class Y4mReader {
 public:
  explicit Y4mReader(const std::filesystem::path& path);
  /// `name` is for messages.
  Y4mReader(FileDescriptor input, std::string name);

  [[nodiscard]] const Y4mFormat& format() const { return format_; }

  /// Reads the next picture, at full range. False at the end.
  bool read(Picture& picture);

  // These need a file, not a pipe.

  /// Counts the pictures, checks that the last is whole, and goes back to the first.
  std::int64_t count();
  /// Makes picture `index` the next to be read. Call count() first.
  void seek(std::int64_t index);

 private:
  std::string read_line();
  bool start_frame();
  bool skip_frame();
  [[nodiscard]] std::int64_t frame_length() const;
  [[noreturn]] void cut_short() const;

  FileDescriptor input_;
  std::string name_;
  Y4mFormat format_;
  std::int64_t first_frame_offset_ = 0;
  std::int64_t next_frame_ = 0;
  bool evenly_spaced_ = false;
};

}  // namespace ovcam
