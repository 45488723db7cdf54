// A frame as a V4L2 driver hands it over, and the picture in it.
#pragma once

#include <cstdint>
#include <string>

#include "picture/picture.hpp"
#include "support/bytes.hpp"

namespace ovcam::vm {

struct VideoFrame {
  /// V4L2's four-character code.
  std::uint32_t format = 0;
  Size size;
  /// Bytes from one line of the first plane to the next. 0 if there is no padding.
  int stride = 0;
  Bytes data;
  /// The driver marked it as damaged.
  bool flagged = false;
  /// The driver declares luma from 16 to 235, and chroma from 16 to 240.
  bool limited_range = false;

  void fields(auto&& visit) { visit(format, size, stride, data, flagged, limited_range); }
};

struct FramePicture {
  enum class State { whole, malformed, unknown_format };
  State state = State::whole;
  /// Of the frame's size, at full range, with all that could be decoded.
  Picture picture;
  /// False for a format that holds only luma.
  bool has_color = true;
};

[[nodiscard]] FramePicture picture_of(const VideoFrame& frame);

/// Whether picture_of() knows the format with that four-character code.
[[nodiscard]] bool can_read(std::uint32_t format);

/// Such as "O511".
[[nodiscard]] std::string format_name(const VideoFrame& frame);

}  // namespace ovcam::vm
