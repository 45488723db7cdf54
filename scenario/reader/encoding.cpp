#include "scenario/reader/encoding.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

namespace ovcam::scenario::reader {
namespace {

namespace utf = boost::locale::utf;

constexpr char32_t byte_order_mark = 0xfeff;

/// Printable ASCII, of which nearly all of a file is made.
constexpr auto is_plain = [](char byte) { return byte >= ' ' && byte <= '~'; };

/// These take a character from bytes that are not empty, or give an invalid code.
char32_t take_utf8(std::string_view& bytes) {
  const char* next = bytes.data();
  const char32_t code = utf::utf_traits<char>::decode(next, next + bytes.size());
  bytes.remove_prefix(next - bytes.data());
  return code;
}

template <class Unit, bool BigEndian>
char32_t take_wide(std::string_view& bytes) {
  std::array<Unit, 4 / sizeof(Unit)> units{};
  const std::size_t count = std::min(units.size(), bytes.size() / sizeof(Unit));
  for (std::size_t at = 0; at < count * sizeof(Unit); ++at) {
    Unit& unit = units[at / sizeof(Unit)];
    unit = unit << 8 | static_cast<unsigned char>(bytes[BigEndian ? at : at ^ (sizeof(Unit) - 1)]);
  }
  Unit* next = units.data();
  const char32_t code = utf::utf_traits<Unit>::decode(next, next + count);
  bytes.remove_prefix((next - units.data()) * sizeof(Unit));
  return code;
}

struct TextEncoding {
  std::string_view name;
  char32_t (*take)(std::string_view&);
};

/// A scenario starts with a byte-order mark or with ASCII, and either shows the encoding.
TextEncoding detect_encoding(std::string_view bytes) {
  for (const TextEncoding& encoding : {TextEncoding{"UTF-32", take_wide<char32_t, false>},
                                       TextEncoding{"UTF-32", take_wide<char32_t, true>},
                                       TextEncoding{"UTF-16", take_wide<char16_t, false>},
                                       TextEncoding{"UTF-16", take_wide<char16_t, true>}}) {
    std::string_view start = bytes;
    const char32_t first = encoding.take(start);
    if (first == byte_order_mark || (first > 0 && first < 0x80)) {
      return encoding;
    }
  }
  return {"UTF-8", take_utf8};
}

}  // namespace

Decoded decode(std::string bytes) {
  const std::string owned = std::move(bytes);  // freed on return: it may be large
  const TextEncoding encoding = detect_encoding(owned);
  Decoded result;
  result.text.reserve(owned.size());
  char32_t previous = '\n';
  for (std::string_view rest = owned; !rest.empty() && result.failure.empty();) {
    if (encoding.take == take_utf8 && is_plain(rest[0])) {
      const std::string_view run(rest.begin(), std::ranges::find_if_not(rest, is_plain));
      result.text += run;
      rest.remove_prefix(run.size());
      previous = ' ';
      continue;
    }
    const char32_t code = encoding.take(rest);
    // Files that were joined have a byte-order mark at the start of a later line.
    const bool is_mark = code == byte_order_mark && (previous == '\n' || previous == code);
    const bool is_dos_end = code == 0x1a && rest.empty();
    if (!utf::is_valid_codepoint(code)) {
      result.failure = fmt::format("this is not {} text; save the file as UTF-8", encoding.name);
    } else if (code == '\r' || code == '\n') {
      result.text.append(code == '\n' && previous == '\r' ? 0 : 1, '\n');
    } else if ((code < ' ' && code != '\t' && !is_dos_end) || code == 0x7f) {
      result.failure = fmt::format("control character 0x{:02x}; a scenario is a YAML text file",
                                   static_cast<unsigned>(code));
    } else if (!is_mark && !is_dos_end) {
      utf::utf_traits<char>::encode(code, std::back_inserter(result.text));
    }
    previous = code;
  }
  return result;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!utf::is_valid_codepoint(take_utf8(text))) {
      return false;
    }
  }
  return true;
}

}  // namespace ovcam::scenario::reader
