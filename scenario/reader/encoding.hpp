// Turns a file's bytes into UTF-8 text.
#pragma once

#include <string>
#include <string_view>

namespace ovcam::scenario::reader {

struct Decoded {
  /// After a failure, the text up to it.
  std::string text;
  std::string failure;
};

/// Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Every line end becomes a
/// line feed. Any other control character but tab is a failure.
[[nodiscard]] Decoded decode(std::string bytes);

[[nodiscard]] bool is_utf8(std::string_view text);

[[nodiscard]] constexpr bool continues_character(char byte) {
  return (byte & 0xc0) == 0x80;
}

}  // namespace ovcam::scenario::reader
