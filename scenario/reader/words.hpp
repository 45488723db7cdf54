// Keys and names as people spell them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ovcam::scenario::reader {

using Words = std::vector<std::string_view>;

/// What all spellings of a word share: `Colour_Bars`, `color-bars` and `colorBars` fold alike.
[[nodiscard]] std::string fold(std::string_view word);

[[nodiscard]] bool same_word(std::string_view one, std::string_view other);

/// Empty only if `valid` is.
[[nodiscard]] std::string_view nearest(std::string_view word,
                                       std::span<const std::string_view> valid);

/// The way out for an unknown word: the nearest valid one and, if that is far, the others.
[[nodiscard]] std::string suggestion(std::string_view word,
                                     std::span<const std::string_view> valid);

/// `text` in quotes, cut short if it is long.
[[nodiscard]] std::string quote(std::string_view text);

/// "a, b or c"
[[nodiscard]] std::string either(std::span<const std::string_view> words);

/// `text` without the blanks around it.
[[nodiscard]] std::string_view trim(std::string_view text);

}  // namespace ovcam::scenario::reader
