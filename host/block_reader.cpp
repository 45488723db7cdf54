#include "host/block_reader.hpp"

#include <algorithm>
#include <utility>

namespace ovcam::host {
namespace {

// A block's header byte.
constexpr std::uint8_t count_field = 0x3f;
constexpr std::uint8_t narrow_terms = 0x40;
constexpr std::uint8_t has_zero_map = 0x80;

/// Entry 8h + v is the term of horizontal frequency h and vertical frequency v.
using Terms = std::array<std::int32_t, 64>;

/// The zigzag, as indices of Terms.
constexpr std::array<std::uint8_t, 64> scan_order = [] {
  std::array<std::uint8_t, 64> order{};
  std::size_t position = 0;
  for (int diagonal = 0; diagonal < 2 * block_side - 1; ++diagonal) {
    for (int step = 0; step <= diagonal; ++step) {
      const int h = diagonal % 2 == 1 ? step : diagonal - step;
      if (const int v = diagonal - h; h < block_side && v < block_side) {
        order.at(position++) = static_cast<std::uint8_t>(h * block_side + v);
      }
    }
  }
  return order;
}();

constexpr int basis_bits = 12;
/// basis[f][x] is the orthonormal DCT's wave of frequency f at sample x.
constexpr auto basis = [] {
  // cos(n pi / 16) / 2
  constexpr std::array<int, 9> quarter = {2048, 2009, 1892, 1703, 1448, 1138, 784, 400, 0};
  std::array<std::array<std::int32_t, block_side>, block_side> waves{};
  for (int f = 0; f < block_side; ++f) {
    for (int x = 0; x < block_side; ++x) {
      const int turn = f == 0 ? 4 : (2 * x + 1) * f % 32;
      const int half = turn > 16 ? 32 - turn : turn;
      waves.at(f).at(x) = half > 8 ? -quarter.at(16 - half) : quarter.at(half);
    }
  }
  return waves;
}();

/// Far beyond any picture's terms, and small enough that no sum overflows.
constexpr std::int32_t largest_term = 4096;

void inverse_transform(const Terms& terms, Block& block) {
  constexpr int kept_bits = 3;
  constexpr int first_shift = basis_bits - kept_bits;
  constexpr int last_shift = basis_bits + kept_bits;
  Terms sums;
  sums.fill((128 << last_shift) + (1 << (last_shift - 1)));
  for (int h = 0; h < block_side; ++h) {
    std::array<std::int32_t, block_side> column{};
    std::int32_t any = 0;
    for (int v = 0; v < block_side; ++v) {
      const std::int32_t term = terms[h * block_side + v];
      any |= term;
      for (int y = 0; term != 0 && y < block_side; ++y) {
        column[y] += term * basis[v][y];
      }
    }
    for (int y = 0; any != 0 && y < block_side; ++y) {
      const std::int32_t height = (column[y] + (1 << (first_shift - 1))) >> first_shift;
      for (int x = 0; x < block_side; ++x) {
        sums[y * block_side + x] += height * basis[h][x];
      }
    }
  }
  std::ranges::transform(sums, block.begin(), [](std::int32_t sum) {
    return static_cast<std::uint8_t>(std::clamp(sum >> last_shift, 0, 255));
  });
}

/// Number `index` of the 12-bit numbers in `bytes`, which lie low nibble first.
std::int32_t wide_term(ByteView bytes, std::size_t index) {
  const std::size_t at = index * 3 / 2;
  const int bits = (bytes[at] | bytes[at + 1] << 8) >> (index % 2 * 4) & 0xfff;
  return (bits ^ 0x800) - 0x800;
}

}  // namespace

ByteView BlockReader::take(std::size_t count) {
  if (count > rest_.size()) {
    rest_ = {};
    return {};
  }
  return std::exchange(rest_, rest_.subspan(count)).first(count);
}

bool BlockReader::read_raw(Block& block) {
  const ByteView samples = take(block.size());
  std::ranges::copy(samples, block.begin());
  return !samples.empty();
}

bool BlockReader::read_compressed(const std::array<std::uint8_t, 64>& shifts, Block& block) {
  const ByteView header = take(1);
  if (header.empty()) {
    return false;
  }
  const std::size_t positions = (header[0] & count_field) + 1;
  const bool narrow = (header[0] & narrow_terms) != 0;
  const ByteView map = take((header[0] & has_zero_map) != 0 ? (positions + 7) / 8 : 0);
  const ByteView dc = take(2);

  std::array<std::uint8_t, 64> coded{};
  std::size_t count = 0;
  for (std::size_t position = 1; position < positions; ++position) {
    if (map.empty() || (map[position / 8] << position % 8 & 0x80) != 0) {
      coded[count++] = scan_order[position];
    }
  }
  const ByteView ac = take(narrow ? count : (count * 3 + 1) / 2);
  if (dc.empty() || (count > 0 && ac.empty())) {
    return false;
  }

  Terms terms{};
  const auto restore = [&](std::size_t index, std::int32_t value) {
    terms[index] = std::clamp(value * (1 << (shifts[index] & 0xf)), -largest_term, largest_term);
  };
  restore(0, wide_term(dc, 0));
  for (std::size_t n = 0; n < count; ++n) {
    restore(coded[n], narrow ? static_cast<std::int8_t>(ac[n]) : wide_term(ac, n));
  }
  inverse_transform(terms, block);
  return true;
}

}  // namespace ovcam::host
