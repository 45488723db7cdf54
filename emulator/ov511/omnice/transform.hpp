// OmniCE's first two stages: the 8x8 DCT and the quantiser, on a row of blocks at a time.
#pragma once

#include <array>
#include <cstdint>

#include "emulator/ov511/frame.hpp"

namespace ovcam::emulator::ov511 {

/// A shift for each term, at 8 times the horizontal frequency plus the vertical one.
using Shifts = std::array<std::uint8_t, block_samples>;

/// AC terms that are smaller than this before the quantiser become 0. The coarse ones are those
/// with h and v below 4.
struct DeadZone {
  int coarse = 0;
  int fine = 0;
};

/// Quantised terms, laid out as the vector unit leaves them.
struct TermRow {
  /// The widest vector holds four blocks, and may run past the last.
  static constexpr int capacity = max_width / block_side + 4;

  /// Term (h, v) of block b is terms[h][8 * b + v].
  alignas(64) std::array<std::array<std::int16_t, capacity * block_side>, block_side> terms;
  /// Bit v of non_zero[h][b] is set if that term is not 0.
  std::array<std::array<std::uint8_t, capacity + 8>, block_side> non_zero;
  /// Not 0 if an AC term of the block needs 12 bits.
  std::array<std::uint8_t, capacity + 8> wide;
};

/// Transforms `blocks` blocks that lie side by side. It may read 24 bytes past the end of a row.
void transform_blocks(const std::uint8_t* top_left, int stride, int blocks, const Shifts& shifts,
                      DeadZone dead_zone, TermRow& out);

}  // namespace ovcam::emulator::ov511
