// A dot-matrix font for printable ASCII.
#pragma once

#include <string_view>

namespace ovcam::scenes::font {

// In dots.
inline constexpr int columns = 5;
inline constexpr int advance = columns + 1;
inline constexpr int capital_height = 7;
inline constexpr int rows = capital_height + 2;

[[nodiscard]] constexpr bool has(char letter) {
  return letter >= ' ' && letter <= '~';
}

[[nodiscard]] constexpr int width(std::string_view text) {
  return static_cast<int>(text.size()) * advance - 1;
}

/// One row of a letter, with '#' for each dot.
[[nodiscard]] std::string_view dots(char letter, int row);

}  // namespace ovcam::scenes::font
