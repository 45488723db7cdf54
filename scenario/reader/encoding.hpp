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

/// The character that a UTF-16 pair stands for, or 0 if these two are no pair.
[[nodiscard]] constexpr char32_t join_surrogates(char32_t high, char32_t low) {
  const bool is_pair = high >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10;
  return is_pair ? 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff) : 0;
}

}  // namespace ovcam::scenario::reader
