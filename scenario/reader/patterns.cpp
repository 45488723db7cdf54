#include "scenario/reader/patterns.hpp"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "scenario/reader/limits.hpp"

namespace ovcam::scenario::reader {
namespace {

/// The library copies all that an anchor can reach, for each set of anchors before it.
constexpr std::size_t anchor_weight = 40;

/// Drops the rest of a `[...]`, in which `]` may come first, and classes such as `[:digit:]` nest.
void skip_bracket(std::string_view& rest) {
  std::size_t at = rest.starts_with('^') ? 1 : 0;
  for (const std::size_t first = at; at < rest.size() && (rest[at] != ']' || at == first); ++at) {
    const std::string_view opening = rest.substr(at, 2);
    if (opening == "[:" || opening == "[." || opening == "[=") {
      at = std::min(rest.find(std::string{opening[1], ']'}, at + 2), rest.size()) + 1;
    }
  }
  rest.remove_prefix(std::min(at + 1, rest.size()));
}

/// Takes the rest of a `{m,n}`, and gives at least the number of copies that it makes.
std::size_t take_interval(std::string_view& rest) {
  std::size_t most = 0;
  for (std::size_t number = 0; !rest.empty() && rest.front() != '}'; rest.remove_prefix(1)) {
    const bool is_digit = rest.front() >= '0' && rest.front() <= '9';
    number = is_digit ? std::min(number * 10 + (rest.front() - '0'), max_pattern_length) : 0;
    most = std::max(most, number);
  }
  rest.remove_prefix(rest.empty() ? 0 : 1);
  return most + 1;
}

/// A pattern's length with its repeats written out.
class WrittenOut {
 public:
  [[nodiscard]] std::size_t length() const { return length_; }

  void add(std::size_t weight) {
    atom_start_ = length_;
    length_ += weight;
  }
  void repeat(std::size_t copies) { length_ += (length_ - atom_start_) * (copies - 1) + 1; }
  void open_group() { group_starts_.push_back(length_++); }
  void close_group() {
    add(1);
    if (!group_starts_.empty()) {
      atom_start_ = group_starts_.back();
      group_starts_.pop_back();
    }
  }

 private:
  std::size_t length_ = 0;
  std::size_t atom_start_ = 0;
  std::vector<std::size_t> group_starts_;
};

}  // namespace

std::string pattern_excess(std::string_view pattern) {
  WrittenOut written;
  while (!pattern.empty() && written.length() <= max_pattern_length) {
    const std::string_view token = pattern.substr(0, pattern.front() == '\\' ? 2 : 1);
    pattern.remove_prefix(token.size());
    const auto is_escaped = [token](std::string_view letters) {
      return token.size() == 2 && letters.find(token[1]) != std::string_view::npos;
    };
    if (is_escaped("123456789")) {
      return "an extended regular expression has no back-references; repeat the text";
    }
    if (token == "(") {
      written.open_group();
    } else if (token == ")") {
      written.close_group();
    } else if (token == "{") {
      written.repeat(take_interval(pattern));
    } else if (token == "+" || token == "*" || token == "?") {
      written.repeat(token == "+" ? 2 : 1);
    } else {
      if (token == "[") {
        skip_bracket(pattern);
      }
      written.add(token == "^" || token == "$" || is_escaped("bB<>`'") ? anchor_weight : 1);
    }
  }
  if (written.length() <= max_pattern_length) {
    return {};
  }
  return fmt::format(
      "with its repeats written out, the pattern is longer than the limit of {}; use * for a long "
      "repeat, or a list of patterns",
      max_pattern_length);
}

}  // namespace ovcam::scenario::reader
