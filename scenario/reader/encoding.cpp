#include "scenario/reader/encoding.hpp"

#include <array>
#include <cstddef>
#include <utility>

#include <fmt/core.h>

namespace ovcam::scenario::reader {
namespace {

constexpr char32_t byte_order_mark = 0xfeff;
constexpr char32_t no_character = 0x110000;

struct Encoding {
  std::string_view name;
  std::size_t unit_bytes;
  bool big_endian;
};

constexpr std::array wide_encodings = {Encoding{"UTF-32", 4, false}, Encoding{"UTF-32", 4, true},
                                       Encoding{"UTF-16", 2, false}, Encoding{"UTF-16", 2, true}};

char32_t take_unit(std::string_view& bytes, const Encoding& encoding) {
  if (bytes.size() < encoding.unit_bytes) {
    return no_character;
  }
  char32_t unit = 0;
  for (std::size_t index = 0; index < encoding.unit_bytes; ++index) {
    const std::size_t from = encoding.big_endian ? index : encoding.unit_bytes - 1 - index;
    unit = unit << 8 | static_cast<unsigned char>(bytes[from]);
  }
  bytes.remove_prefix(encoding.unit_bytes);
  return unit;
}

/// A scenario starts with a byte-order mark or with ASCII, and either shows the encoding.
Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding& encoding : wide_encodings) {
    std::string_view start = bytes;
    const char32_t first = take_unit(start, encoding);
    if (first == byte_order_mark || (first > 0 && first < 0x80)) {
      return encoding;
    }
  }
  return {"UTF-8", 1, true};
}

bool is_character(char32_t code) {
  return code < 0xd800 || (code > 0xdfff && code < no_character);
}

char32_t take_utf8(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) {
    bytes.remove_prefix(1);
    return lead;
  }
  const std::size_t length = 2 + (lead >= 0xe0 ? 1 : 0) + (lead >= 0xf0 ? 1 : 0);
  if (lead < 0xc0 || lead > 0xf4 || bytes.size() < length) {
    return no_character;
  }
  char32_t code = lead & (0x7f >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if (!continues_character(byte)) {
      return no_character;
    }
    code = code << 6 | (byte & 0x3f);
  }
  bytes.remove_prefix(length);
  constexpr std::array<char32_t, 3> lowest = {0x80, 0x800, 0x10000};
  return code >= lowest[length - 2] ? code : no_character;
}

char32_t take_character(std::string_view& bytes, const Encoding& encoding) {
  if (encoding.unit_bytes == 1) {
    return take_utf8(bytes);
  }
  const char32_t unit = take_unit(bytes, encoding);
  if (encoding.unit_bytes == 4 || is_character(unit)) {
    return unit;
  }
  const char32_t joined = join_surrogates(unit, take_unit(bytes, encoding));
  return joined != 0 ? joined : no_character;
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  int more = 1 + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>(0xff80 >> more | code >> 6 * more);
  while (more-- > 0) {
    text += static_cast<char>(0x80 | (code >> 6 * more & 0x3f));
  }
}

}  // namespace

Decoded decode(std::string bytes) {
  const std::string owned = std::move(bytes);  // freed on return: it may be large
  const Encoding encoding = detect_encoding(owned);
  Decoded result;
  result.text.reserve(owned.size() / encoding.unit_bytes);
  char32_t previous = '\n';
  for (std::string_view rest = owned; !rest.empty();) {
    const char32_t code = take_character(rest, encoding);
    if (!is_character(code)) {
      result.failure = fmt::format("this is not {} text; save the file as UTF-8", encoding.name);
      break;
    }
    // Files that were joined have a byte-order mark at the start of a later line.
    const bool is_mark = code == byte_order_mark && (previous == '\n' || previous == code);
    const bool is_dos_end = code == 0x1a && rest.empty();
    if (code == '\r' || code == '\n') {
      result.text.append(code == '\n' && previous == '\r' ? 0 : 1, '\n');
    } else if ((code < ' ' && code != '\t' && !is_dos_end) || code == 0x7f) {
      result.failure = fmt::format("control character 0x{:02x}; a scenario is a YAML text file",
                                   static_cast<unsigned>(code));
      break;
    } else if (!is_mark && !is_dos_end) {
      append_utf8(result.text, code);
    }
    previous = code;
  }
  return result;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!is_character(take_utf8(text))) {
      return false;
    }
  }
  return true;
}

}  // namespace ovcam::scenario::reader
