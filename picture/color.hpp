// RGB and its conversion to and from YUV, in BT.601 at full range.
#pragma once

#include <algorithm>
#include <array>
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

/// One row of a colour matrix.
struct ColorWeights {
  static constexpr int fraction_bits = 16;
  int first;
  int second;
  int third;
  int offset;

  [[nodiscard]] constexpr std::uint8_t operator()(int a, int b, int c) const {
    return clamp_sample((first * a + second * b + third * c + offset) >> fraction_bits);
  }
};

/// Chroma is rounded with a hair less than a half, which keeps pure blue at 255.
inline constexpr std::array<ColorWeights, 3> yuv_weights = {{
    {19595, 38470, 7471, 0x8000},
    {-11059, -21709, 32768, (neutral_chroma << 16) + 0x7fff},
    {32768, -27439, -5329, (neutral_chroma << 16) + 0x7fff},
}};

inline constexpr std::array<ColorWeights, 3> rgb_weights = {{
    {65536, 0, 91881, 0x8000 - 91881 * neutral_chroma},
    {65536, -22554, -46802, 0x8000 + (22554 + 46802) * neutral_chroma},
    {65536, 116130, 0, 0x8000 - 116130 * neutral_chroma},
}};

[[nodiscard]] constexpr Yuv to_yuv(Rgb c) {
  return {yuv_weights[0](c.r, c.g, c.b), yuv_weights[1](c.r, c.g, c.b),
          yuv_weights[2](c.r, c.g, c.b)};
}

[[nodiscard]] constexpr Rgb to_rgb(Yuv c) {
  return {rgb_weights[0](c.y, c.u, c.v), rgb_weights[1](c.y, c.u, c.v),
          rgb_weights[2](c.y, c.u, c.v)};
}

/// Three bytes for each pixel (R, G, B), rows top first.
[[nodiscard]] Bytes to_rgb(const Picture& picture);

/// The 4:4:4 picture of `size` whose pixels are the RGB triples in `rgb`.
[[nodiscard]] Picture from_rgb(ByteView rgb, Size size);

/// Stretches video's usual range (Y from 16 to 235, U and V from 16 to 240) to the full one.
void expand_range(Picture& picture);

}  // namespace ovcam
