#include "scenario/reader/parser_input.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdint>

#include <fmt/format.h>

#include "scenario/reader/prescan.hpp"

namespace ovcam::scenario::reader {
namespace {

constexpr std::size_t chunk_bytes = 2048;
/// Each character that yaml-cpp holds back can cost it 200 bytes.
constexpr std::size_t max_held_back = 256 << 10;
/// No UTF-8 text has this byte.
constexpr char hidden_question_mark = '\xf8';

char32_t escaped_unit(std::string_view text) {
  std::uint32_t unit = 0;
  if (text.starts_with("\\u")) {
    std::from_chars(text.data() + 2, text.data() + 6, unit, 16);
  }
  return unit;
}

/// JSON writes a character past U+FFFF as two escapes, which yaml-cpp refuses. YAML's own escape
/// is two characters shorter; an escaped line break, which stands for nothing, keeps the length.
void join_escaped_pairs(std::string& json) {
  constexpr std::size_t pair_length = 12;
  for (std::size_t at = json.find('\\'); at < json.size() && json.size() - at >= pair_length;
       at = json.find('\\', at + 2)) {
    const std::string_view pair = std::string_view(json).substr(at, pair_length);
    const char32_t high = escaped_unit(pair) - 0xd800;
    const char32_t low = escaped_unit(pair.substr(pair_length / 2)) - 0xdc00;
    if (high < 0x400 && low < 0x400) {
      const std::uint32_t code = 0x10000 + (high << 10) + low;
      std::ranges::copy(fmt::format("\\\n\\U{:08x}", code), json.data() + at);
    }
  }
}

/// YAML allows tabs on an empty line and before a comment, and yaml-cpp does not.
void replace_idle_tabs(std::string& text) {
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t first = text.find_first_not_of(" \t", start);
    if (text[first] == '\n' || text[first] == '#') {
      std::fill(text.data() + start, text.data() + first, ' ');
    }
    start = std::min(text.find('\n', first), text.size()) + 1;
  }
}

/// Within brackets, yaml-cpp ends a word at any `?`. Only one that stands alone where a key can
/// start is YAML's own.
void hide_question_marks(std::string& text) {
  for (std::size_t at = text.find('?'); at < text.size(); at = text.find('?', at + 1)) {
    const std::size_t last = at > 0 ? text.find_last_not_of(" \t", at - 1) : std::string::npos;
    const bool starts_key =
        last == std::string::npos ||
        std::string_view(last + 1 < at ? "\n[{,-?:" : "\n[{,").find(text[last]) !=
            std::string_view::npos;
    if (!starts_key || std::isspace(static_cast<unsigned char>(text[at + 1])) == 0) {
      text[at] = hidden_question_mark;
    }
  }
}

}  // namespace

ParserInput::ParserInput(InputText& input) : input_(input) {
  // yaml-cpp keeps every token of a `[...]` or `{...}` that could still turn out to be a key, which
  // for JSON is the whole file. After a tab nothing can be a key.
  const std::vector<std::size_t> long_collections = prescan(input);
  const std::string_view text = input.text();
  text_.reserve(text.size() + long_collections.size() + 2);
  std::size_t copied = 0;
  for (const std::size_t place : long_collections) {
    text_ += text.substr(copied, place - copied);
    insertions_.push_back(text_.size());
    text_ += '\t';
    copied = place;
  }
  text_ += text.substr(copied);
  // yaml-cpp takes an unclosed quote for a closed one if the text ends with a line feed.
  text_ += text.ends_with('\n') ? "#" : "\n#";
  replace_idle_tabs(text_);
  hide_question_marks(text_);
  if (text_[text_.find_first_not_of(" \t\n")] == '{') {
    join_escaped_pairs(text_);
  }
}

std::size_t ParserInput::place_of(int position) const {
  const auto place = static_cast<std::size_t>(std::max(position, 0));
  const auto inserted = std::ranges::lower_bound(insertions_, place) - insertions_.begin();
  return std::min(place - inserted, input_.text().size());
}

std::string ParserInput::restore(std::string scalar) {
  std::ranges::replace(scalar, hidden_question_mark, '?');
  return scalar;
}

ParserInput::int_type ParserInput::underflow() {
  if (fed_ == text_.size()) {
    return traits_type::eof();
  }
  char* chunk = text_.data() + fed_;
  const std::size_t length = std::min(chunk_bytes, text_.size() - fed_);
  for (const char letter : std::string_view(chunk, length)) {
    if (letter == '\n') {
      first_on_line_ = 0;
    } else if (letter != ' ' && letter != '\t') {
      first_on_line_ = first_on_line_ != 0 ? first_on_line_ : letter;
      held_back_ += first_on_line_ != '#' ? 1 : 0;
    }
  }
  if (held_back_ > max_held_back) {
    input_.refuse(last_progress_,
                  fmt::format("the next item is past the limit of {} KiB; look for a quote or "
                              "bracket that is not closed",
                              max_held_back >> 10));
  }
  fed_ += length;
  setg(chunk, chunk, chunk + length);
  return traits_type::to_int_type(*chunk);
}

}  // namespace ovcam::scenario::reader
