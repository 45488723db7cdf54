// Reads a file of frames whose lengths show only in their bytes.
#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <utility>

#include "picture/file.hpp"

namespace ovcam::host::verify {

class FileWindow {
 public:
  FileWindow(const std::filesystem::path& path, std::size_t longest_frame)
      : name_(path), file_(open_regular_file(path)), buffer_(2 * longest_frame) {}

  /// The unread bytes in the buffer: a whole frame or more, unless the file ends.
  [[nodiscard]] ByteView bytes() {
    if (!ended_ && end_ - start_ < buffer_.size() / 2) {
      std::copy(buffer_.begin() + start_, buffer_.begin() + end_, buffer_.begin());
      end_ -= std::exchange(start_, 0);
      end_ += read_fully(file_, ByteSpan(buffer_).subspan(end_), name_);
      ended_ = end_ < buffer_.size();
    }
    return ByteView(buffer_).subspan(start_, end_ - start_);
  }

  void consume(std::size_t length) { start_ += length; }

 private:
  std::string name_;
  FileDescriptor file_;
  Bytes buffer_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
};

}  // namespace ovcam::host::verify
