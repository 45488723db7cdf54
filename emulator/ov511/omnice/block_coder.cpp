#include "emulator/ov511/omnice/block_coder.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include <endian.h>

namespace ovcam::emulator::ov511 {
namespace {

constexpr std::uint8_t header_has_map = 0x80;
constexpr std::uint8_t header_8_bit = 0x40;

/// A set of terms, in the order of a block's map: the top bit stands for scan position 0.
using Positions = std::uint64_t;
constexpr Positions dc_only = Positions{1} << (block_samples - 1);

struct ZigzagScan {
  /// The horizontal and vertical frequency at each position.
  std::array<std::uint8_t, block_samples> h{};
  std::array<std::uint8_t, block_samples> v{};
  /// The positions of the terms that a byte of TermRow::non_zero stands for, by h.
  std::array<std::array<Positions, 256>, block_side> positions{};
};

/// The zigzag, which starts down the vertical frequencies: JPEG's, transposed.
constexpr ZigzagScan make_scan() {
  ZigzagScan scan;
  int position = 0;
  for (int diagonal = 0; diagonal < 2 * block_side - 1; ++diagonal) {
    for (int step = 0; step <= diagonal; ++step) {
      const int h = diagonal % 2 == 1 ? step : diagonal - step;
      const int v = diagonal - h;
      if (h >= block_side || v >= block_side) {
        continue;
      }
      const Positions bit = dc_only >> position;
      scan.h[position] = h;
      scan.v[position] = v;
      for (int byte = 0; byte < 256; ++byte) {
        scan.positions[h][byte] |= bit * ((byte >> v) & 1);
      }
      ++position;
    }
  }
  return scan;
}

constexpr ZigzagScan scan = make_scan();

/// Most blocks end by here, at the last of the coarse terms.
constexpr int usual_positions = 25;

Positions positions_in(const TermRow& row, int block) {
  Positions positions = dc_only;
#pragma GCC unroll 8
  for (int h = 0; h < block_side; ++h) {
    positions |= scan.positions[h][row.non_zero[h][block]];
  }
  return positions;
}

/// The number of positions up to the last term.
int count_of(Positions positions) {
  return block_samples - std::countr_zero(positions);
}

/// All eight bytes are written, since a loop would be mispredicted.
void write_map(Positions positions, std::uint8_t* out) {
  const std::uint64_t bytes = htobe64(positions);
  std::memcpy(out, &bytes, sizeof bytes);
}

std::uint8_t* write_12_bits(int term, std::uint8_t* out) {
  out[0] = static_cast<std::uint8_t>(term);
  out[1] = (term >> 8) & 0x0f;
  return out + 2;
}

}  // namespace

std::uint8_t* code_block(const TermRow& row, int block, std::uint8_t* out) {
  Positions left = positions_in(row, block);
  const bool wide = row.wide[block] != 0;
  const int count = count_of(left);
  // A map for any zero at all keeps runs of zeros, which look like markers, out of the data.
  const bool has_map = (~left & (~left + 1)) != 0;
  *out++ = static_cast<std::uint8_t>((count - 1) | (wide ? 0 : header_8_bit) |
                                     (has_map ? header_has_map : 0));
  write_map(left, out);
  out += static_cast<int>(has_map) * ((count + 7) / 8);

  const auto term_at = [&, first = std::ptrdiff_t{block} * block_side](int position) {
    return row.terms[scan.h[position]][first + scan.v[position]];
  };
  const auto next_term = [&] {
    const int position = std::countl_zero(left);
    left ^= dc_only >> position;
    return term_at(position);
  };
  out = write_12_bits(term_at(0), out);
  left ^= dc_only;
  if (left != 0 && !wide) {
    // Writing zeros too, and stepping over the others only, needs no branch.
#pragma GCC unroll 32
    for (int position = 1; position < usual_positions; ++position) {
      const auto term = static_cast<std::uint8_t>(term_at(position));
      *out = term;
      out += term != 0 ? 1 : 0;
    }
    left &= ~Positions{0} >> usual_positions;
    while (left != 0) {
      *out++ = static_cast<std::uint8_t>(next_term());
    }
  }
  while (left != 0) {
    out = write_12_bits(next_term(), out);
    if (left != 0) {
      const int second = next_term();
      out[-1] |= (second & 0x0f) << 4;
      *out++ = static_cast<std::uint8_t>(second >> 4);
    }
  }
  return out;
}

void add_tail(TermRow& row, int block) {
  const int position = std::min(count_of(positions_in(row, block)), block_samples - 1);
  row.terms[scan.h[position]][block * block_side + scan.v[position]] = -1;
  row.non_zero[scan.h[position]][block] |= 1 << scan.v[position];
}

}  // namespace ovcam::emulator::ov511
