// A whole frame as its host has received it, with all that a decoder must know.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <variant>

#include "protocol/serial/sent_picture.hpp"
#include "protocol/uvc/video_class.hpp"
#include "support/bytes.hpp"

namespace ovcam {

/// OmniCE's quantiser: the term of horizontal frequency h and vertical frequency v is divided by 2
/// to the power of entry 8h + v.
struct OmniCeTables {
  std::array<std::uint8_t, 64> luma{};
  std::array<std::uint8_t, 64> chroma{};
};

/// In the words of the bridge that has sent the frame.
struct FormatLabel {
  std::string name;
  bool compressed = false;
};

struct EncodedFrame {
  /// OmniCeTables stand for V4L2's O511.
  using Encoding = std::variant<OmniCeTables, serial::Encoding, uvc::Format>;

  Encoding encoding;
  /// 0 where the bytes tell.
  int width = 0;
  int height = 0;
  Bytes bytes;
  FormatLabel format;
};

}  // namespace ovcam
