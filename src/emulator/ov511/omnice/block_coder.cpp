#include "emulator/ov511/omnice/block_coder.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace ovcam::emulator::ov511 {
namespace {

constexpr std::uint8_t header_has_map = 0x80;
constexpr std::uint8_t header_8_bit = 0x40;

/// A set of terms: bit n stands for scan position n.
using Positions = std::uint64_t;
constexpr Positions dc_only = 1;

struct Scan {
  /// The horizontal and vertical frequency at each position.
  std::array<std::uint8_t, block_samples> h{};
  std::array<std::uint8_t, block_samples> v{};
  /// The positions of the terms that a byte of TermRow::non_zero stands for, by h.
  std::array<std::array<Positions, 256>, block_side> positions{};
  /// The terms with h and v below 4. libv4l uses no others, so these are never left out.
  Positions coarse = 0;
  /// A byte of Positions as the zero map has it, top bit first.
  std::array<std::uint8_t, 256> reversed{};
};

/// The zigzag, which starts down the vertical frequencies: JPEG's, transposed.
constexpr Scan make_scan() {
  Scan scan;
  int position = 0;
  for (int diagonal = 0; diagonal < 2 * block_side - 1; ++diagonal) {
    for (int step = 0; step <= diagonal; ++step) {
      const int h = diagonal % 2 == 1 ? step : diagonal - step;
      const int v = diagonal - h;
      if (h >= block_side || v >= block_side) {
        continue;
      }
      const Positions bit = Positions{1} << position;
      scan.h[position] = h;
      scan.v[position] = v;
      scan.coarse |= h < 4 && v < 4 ? bit : 0;
      for (int byte = 0; byte < 256; ++byte) {
        scan.positions[h][byte] |= bit * ((byte >> v) & 1);
      }
      ++position;
    }
  }
  for (int byte = 1; byte < 256; ++byte) {
    scan.reversed[byte] = scan.reversed[byte / 2] / 2 + (byte % 2) * 0x80;
  }
  return scan;
}

constexpr Scan scan = make_scan();

/// The terms that a block will hold, and the form that they take.
struct Coding {
  Coding(Positions non_zero, bool is_wide)
      : positions(non_zero | dc_only),
        wide(is_wide),
        count(static_cast<int>(std::bit_width(positions))),
        // A map for any zero at all keeps runs of zeros, which look like markers, out of the data.
        map_bytes((positions & (positions + 1)) == 0 ? 0 : (count + 7) / 8) {}

  [[nodiscard]] int size() const {
    const int ac_terms = std::popcount(positions) - 1;
    return shortest_block + map_bytes + (wide ? (3 * ac_terms + 1) / 2 : ac_terms);
  }

  Positions positions;
  bool wide;
  int count;
  int map_bytes;
};

std::uint8_t* write_12_bits(int term, std::uint8_t* out) {
  out[0] = static_cast<std::uint8_t>(term);
  out[1] = (term >> 8) & 0x0f;
  return out + 2;
}

std::uint8_t* write_terms(const Coding& coding, const TermRow& row, int block, std::uint8_t* out) {
  *out++ = static_cast<std::uint8_t>((coding.count - 1) | (coding.wide ? 0 : header_8_bit) |
                                     (coding.map_bytes > 0 ? header_has_map : 0));
  for (int i = 0; i < coding.map_bytes; ++i) {
    *out++ = scan.reversed[(coding.positions >> (8 * i)) & 0xff];
  }
  Positions left = coding.positions;
  const auto next_term = [&] {
    const int position = std::countr_zero(left);
    left &= left - 1;
    return row.terms[scan.h[position]][block * block_side + scan.v[position]];
  };
  out = write_12_bits(next_term(), out);
  while (left != 0 && !coding.wide) {
    *out++ = static_cast<std::uint8_t>(next_term());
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

}  // namespace

std::uint8_t* BlockCoder::write(const TermRow& row, int block, std::uint8_t* out) {
  Positions non_zero = 0;
#pragma GCC unroll 8
  for (int h = 0; h < block_side; ++h) {
    non_zero |= scan.positions[h][row.non_zero[h][block]];
  }
  credit_ += bytes_per_block;
  Coding coding(non_zero, (row.wide[0][block] | row.wide[1][block]) != 0);
  if (credit_ < longest_block && coding.size() > credit_) {
    coding = Coding(non_zero & scan.coarse, (row.wide[0][block] & 0x0f) != 0);
  }
  std::uint8_t* const end = write_terms(coding, row, block, out);
  credit_ -= static_cast<int>(end - out);
  last_positions_ = coding.positions;
  return end;
}

std::uint8_t* BlockCoder::rewrite_with_tail(TermRow& row, int block, std::uint8_t* out) const {
  const int position = std::min<int>(std::bit_width(last_positions_), block_samples - 1);
  row.terms[scan.h[position]][block * block_side + scan.v[position]] = -1;
  const bool wide = (out[0] & header_8_bit) == 0;
  return write_terms({last_positions_ | Positions{1} << position, wide}, row, block, out);
}

}  // namespace ovcam::emulator::ov511
