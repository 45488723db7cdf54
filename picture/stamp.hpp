// A frame number that a machine can read back from a recording. docs/stamp.md fixes the format.
#pragma once

#include <cstdint>

#include "picture/picture.hpp"

namespace ovcam {

/// A stamp holds its number modulo this.
inline constexpr std::uint32_t stamp_period = 1U << 24;

/// Draws `number` down the left edge of a picture of any size and chroma layout.
void draw_stamp(Picture& picture, std::uint32_t number);

struct StampReading {
  enum class State {
    absent,   // no copy of a number can be read
    whole,    // every copy is there, and they agree
    damaged,  // some copy is unreadable
    torn,     // the copies have different numbers
  };
  State state = State::absent;
  /// The number in the topmost readable copy.
  std::uint32_t number = 0;
  /// The number in the lowest readable copy.
  std::uint32_t last_number = 0;
  /// The first line that does not belong to a whole frame `number`, if damaged or torn.
  int first_bad_line = 0;
};

[[nodiscard]] StampReading read_stamp(const Plane& luma);

}  // namespace ovcam
