#include "scenario/reader/words.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "scenario/reader/encoding.hpp"
#include "support/text.hpp"

namespace ovcam::scenario::reader {
namespace {

constexpr std::size_t longest_word = 60;

constexpr std::array<std::pair<std::string_view, std::string_view>, 3> british_spellings = {
    {{"colour", "color"}, {"grey", "gray"}, {"centre", "center"}}};

/// Insertions, deletions, changes and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view one, std::string_view other) {
  std::vector<std::size_t> row(other.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= one.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= other.size(); ++j) {
      const std::size_t change = one[i - 1] == other[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// From 0 for the same word to 1 for nothing in common.
double unlikeness(std::string_view typed, std::string_view valid) {
  const std::string one = fold(typed.substr(0, longest_word));
  const std::string other = fold(valid);
  const auto [shorter, longer] = std::minmax({one.size(), other.size()});
  const double share = static_cast<double>(edit_distance(one, other)) /
                       static_cast<double>(std::max<std::size_t>(longer, 1));
  const bool is_part = shorter >= 3 && (one.find(other) != std::string::npos ||
                                        other.find(one) != std::string::npos);
  return is_part ? share / 2 : share;
}

}  // namespace

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string fold(std::string_view word) {
  std::string result = lower_case(trim(word));
  if (result.size() > 2) {
    const auto is_separator = [](char letter) {
      return letter == '-' || letter == '_' || letter == ' ';
    };
    result.erase(std::remove_if(result.begin() + 1, result.end() - 1, is_separator),
                 result.end() - 1);
  }
  for (const auto& [british, american] : british_spellings) {
    if (const std::size_t at = result.find(british); at != std::string::npos) {
      result.replace(at, british.size(), american);
    }
  }
  return result;
}

bool same_word(std::string_view one, std::string_view other) {
  return one == other || fold(one) == fold(other);
}

std::string_view nearest(std::string_view word, std::span<const std::string_view> valid) {
  std::string_view best;
  double least = 2;
  for (const std::string_view candidate : valid) {
    if (const double score = unlikeness(word, candidate); score < least) {
      least = score;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(std::string_view word, std::span<const std::string_view> valid) {
  const std::string_view best = nearest(word, valid);
  if (unlikeness(word, best) <= 0.5) {
    return fmt::format("did you mean '{}'?", best);
  }
  if (valid.size() <= 16) {
    return "use " + either(valid);
  }
  return fmt::format("the nearest is '{}'", best);
}

std::string quote(std::string_view text) {
  std::size_t length = std::min(text.size(), 4 * longest_word);
  while (length > 0 && length < text.size() && continues_character(text[length])) {
    --length;
  }
  return fmt::format("'{}{}'", text.substr(0, length), length < text.size() ? "..." : "");
}

std::string either(std::span<const std::string_view> words) {
  std::string result;
  for (std::size_t index = 0; index < words.size(); ++index) {
    if (index > 0) {
      result += index + 1 == words.size() ? " or " : ", ";
    }
    result += words[index];
  }
  return result;
}

}  // namespace ovcam::scenario::reader
