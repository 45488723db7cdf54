// All arithmetic is in 16 bits, so that the compiler makes one instruction of each step.
#include "emulator/sensor/amplifier.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ovcam::emulator::sensor {
namespace {

using Word = std::int16_t;
using Words = std::array<Word, longest_row / 2>;

constexpr Word unit_gain = 1024;

Word fixed_point(double gain) {
  return static_cast<Word>(std::lround(std::clamp(gain * unit_gain, 0.0, 32767.0)));
}

Word high_half(Word a, Word b) {
  return static_cast<Word>((a * b) >> 16);
}

Word limit(Word value, Word highest) {
  return std::min(std::max(value, Word{0}), highest);
}

/// From a level times 16 to the amplified level times 128.
Word amplify_channel(Word level, Word gain) {
  const auto wide = static_cast<std::uint16_t>(limit(level, 255 * 16) << 4);
  const auto product = static_cast<Word>(
      (std::uint32_t{wide} * std::uint32_t{static_cast<std::uint16_t>(gain)}) >> 16);
  return static_cast<Word>(std::min(product, Word{255 * 4}) << 5);
}

/// Amplifies one pixel of each pair, and adds B - Y and R - Y, times 32, to the sums.
void amplify_pixels(std::uint8_t* __restrict luma, const Row& row, std::array<Word, 3> gains,
                    Words& blue_sums, Words& red_sums) {
  const std::uint8_t* us = row.u;
  const std::uint8_t* vs = row.v;
  const auto [red_gain, green_gain, blue_gain] = gains;
  const int pairs = row.pairs;
  for (int x = 0; x < pairs; ++x) {
    const auto u = static_cast<Word>((us[x] - neutral_chroma) * 256);
    const auto v = static_cast<Word>((vs[x] - neutral_chroma) * 256);
    const auto y = static_cast<Word>(luma[x] * 16);
    const Word red = amplify_channel(y + high_half(v, 5743), red_gain);
    const Word green = amplify_channel(y - high_half(u, 1410) - high_half(v, 2925), green_gain);
    const Word blue = amplify_channel(y + high_half(u, 7258), blue_gain);
    const auto mixed =
        static_cast<Word>(high_half(red, 9798) + high_half(green, 19235) + high_half(blue, 3735));
    luma[x] = static_cast<Word>(mixed + 40) >> 6;  // the extra 8 makes up for truncation
    blue_sums[x] += (blue >> 2) - (mixed >> 1);
    red_sums[x] += (red >> 2) - (mixed >> 1);
  }
}

void store_chroma(const Words& sums, Word scale, std::uint8_t* __restrict out, int count) {
  for (int x = 0; x < count; ++x) {
    out[x] =
        limit(static_cast<Word>(high_half(sums[x], scale) + neutral_chroma * 32 + 16) >> 5, 255);
  }
}

}  // namespace

void amplify(const Row& row, ChannelGains gains) {
  const std::array fixed = {fixed_point(gains.red), fixed_point(gains.green),
                            fixed_point(gains.blue)};
  if (fixed == std::array{unit_gain, unit_gain, unit_gain}) {
    return;
  }
  std::array<std::uint8_t, longest_row / 2> even;
  std::array<std::uint8_t, longest_row / 2> odd;
  std::uint8_t* luma = row.y;
  const int whole_pairs = row.width / 2;
  even[row.pairs - 1] = odd[row.pairs - 1] = luma[row.width - 1];
  for (int x = 0; x < whole_pairs; ++x) {
    even[x] = luma[2 * x];
    odd[x] = luma[2 * x + 1];
  }
  Words blue_sums{};
  Words red_sums{};
  amplify_pixels(even.data(), row, fixed, blue_sums, red_sums);
  amplify_pixels(odd.data(), row, fixed, blue_sums, red_sums);
  luma[row.width - 1] = even[row.pairs - 1];
  for (int x = 0; x < whole_pairs; ++x) {
    luma[2 * x] = even[x];
    luma[2 * x + 1] = odd[x];
  }
  store_chroma(blue_sums, 18492, row.u, row.pairs);
  store_chroma(red_sums, 23372, row.v, row.pairs);
}

}  // namespace ovcam::emulator::sensor
