// OmniCE's last stage: writes a block's terms as bytes. docs/stream.md gives the format.
#pragma once

#include <cstdint>

#include "emulator/ov511/omnice/transform.hpp"

namespace ovcam::emulator::ov511 {

inline constexpr int shortest_block = 3;
/// A header, a full map, the DC term and 63 terms of 12 bits.
inline constexpr int longest_block = 1 + 8 + 2 + 95;

/// Codes the blocks of one frame, and keeps them to a budget by leaving out fine detail.
class BlockCoder {
 public:
  void begin_frame(int blocks) { credit_ = blocks / 2; }

  /// Each returns the end of what it wrote at `out`, which has room for longest_block.
  std::uint8_t* write(const TermRow& row, int block, std::uint8_t* out);
  /// Codes the block just written again, with a term of -1 added, so that its last byte is not 0.
  std::uint8_t* rewrite_with_tail(TermRow& row, int block, std::uint8_t* out) const;

 private:
  /// With the first credit, a ratio of 6: 10 VGA frames a second fit the largest alternate.
  static constexpr int bytes_per_block = 10;

  /// The bytes that blocks so far have left unused.
  int credit_ = 0;
  std::uint64_t last_positions_ = 0;
};

}  // namespace ovcam::emulator::ov511
