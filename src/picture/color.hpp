// RGB and its conversion to and from YUV, in BT.601 at full range.
#pragma once

#include <algorithm>
#include <cstdint>

#include "picture/picture.hpp"

namespace ovcam {

struct Rgb {
  std::uint8_t r = 0;
  std::uint8_t g = 0;
  std::uint8_t b = 0;
  bool operator==(const Rgb&) const = default;
};

struct Yuv {
  std::uint8_t y = 0;
  std::uint8_t u = neutral_chroma;
  std::uint8_t v = neutral_chroma;
  bool operator==(const Yuv&) const = default;
};

[[nodiscard]] constexpr std::uint8_t clamp_sample(int value) {
  return static_cast<std::uint8_t>(std::clamp(value, 0, 255));
}

// The coefficients are in units of 2^-16.

[[nodiscard]] constexpr Yuv to_yuv(Rgb c) {
  constexpr int half = 1 << 15;
  constexpr int middle = (neutral_chroma << 16) + half - 1;  // one less keeps pure blue at 255
  return {static_cast<std::uint8_t>((19595 * c.r + 38470 * c.g + 7471 * c.b + half) >> 16),
          static_cast<std::uint8_t>((-11059 * c.r - 21709 * c.g + 32768 * c.b + middle) >> 16),
          static_cast<std::uint8_t>((32768 * c.r - 27439 * c.g - 5329 * c.b + middle) >> 16)};
}

[[nodiscard]] constexpr Rgb to_rgb(Yuv c) {
  const int y = (c.y << 16) + (1 << 15);
  const int u = c.u - neutral_chroma;
  const int v = c.v - neutral_chroma;
  return {clamp_sample((y + 91881 * v) >> 16), clamp_sample((y - 22554 * u - 46802 * v) >> 16),
          clamp_sample((y + 116130 * u) >> 16)};
}

/// Three bytes for each pixel (R, G, B), rows top first.
[[nodiscard]] Bytes to_rgb(const Picture& picture);

/// The 4:4:4 picture of `size` whose pixels are the RGB triples in `rgb`.
[[nodiscard]] Picture from_rgb(ByteView rgb, Size size);

/// Stretches video's usual range (Y from 16 to 235, U and V from 16 to 240) to the full one.
void expand_range(Picture& picture);

}  // namespace ovcam
