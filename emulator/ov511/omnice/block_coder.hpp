// OmniCE's last stage: writes a block's terms as bytes. docs/stream.md gives the format.
#pragma once

#include <cstdint>

#include "emulator/ov511/omnice/transform.hpp"

namespace ovcam::emulator::ov511 {

inline constexpr int shortest_block = 3;
/// A header, a full map, the DC term and 63 terms of 12 bits.
inline constexpr int longest_block = 1 + 8 + 2 + 95;

/// Returns the end of the block's bytes. `out` has room for longest_block, and may be overwritten
/// up to there.
std::uint8_t* code_block(const TermRow& row, int block, std::uint8_t* out);

/// Adds a term of -1 after the block's last, so that its last byte is not 0.
void add_tail(TermRow& row, int block);

}  // namespace ovcam::emulator::ov511
