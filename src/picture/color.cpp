#include "picture/color.hpp"

namespace ovcam {
namespace {

/// The arithmetic fits 16 bits, so that the loop vectorises widely.
template <std::uint8_t highest, std::uint16_t rounding>
void expand_samples(ByteSpan samples) {
  constexpr std::uint8_t lowest = 16;
  constexpr std::uint16_t span = highest - lowest;
  for (std::uint8_t& sample : samples) {
    const std::uint8_t raised = sample < lowest ? lowest : sample;
    const std::uint8_t level = (raised > highest ? highest : raised) - lowest;
    sample = static_cast<std::uint16_t>(level * 255 + rounding) / span;
  }
}

}  // namespace

Bytes to_rgb(const Picture& picture) {
  const Size size = picture.size();
  const int x_shift = picture.u.width() < size.width ? 1 : 0;
  const int y_shift = picture.u.height() < size.height ? 1 : 0;
  Bytes rgb(picture.y.samples().size() * 3);
  std::uint8_t* out = rgb.data();
  for (int y = 0; y < size.height; ++y) {
    const std::uint8_t* luma = picture.y.row(y);
    const std::uint8_t* u = picture.u.row(y >> y_shift);
    const std::uint8_t* v = picture.v.row(y >> y_shift);
    for (int x = 0; x < size.width; ++x) {
      const Rgb color = to_rgb(Yuv{luma[x], u[x >> x_shift], v[x >> x_shift]});
      *out++ = color.r;
      *out++ = color.g;
      *out++ = color.b;
    }
  }
  return rgb;
}

Picture from_rgb(ByteView rgb, Size size) {
  Picture picture(size, Chroma::yuv444);
  const ByteSpan y = picture.y.samples();
  const ByteSpan u = picture.u.samples();
  const ByteSpan v = picture.v.samples();
  for (std::size_t i = 0; i < y.size(); ++i) {
    const Yuv color = to_yuv({rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]});
    y[i] = color.y;
    u[i] = color.u;
    v[i] = color.v;
  }
  return picture;
}

void expand_range(Picture& picture) {
  expand_samples<235, 109>(picture.y.samples());
  // Chroma is stretched about 128, which lies half a level above the middle of the full range.
  expand_samples<240, 223>(picture.u.samples());
  expand_samples<240, 223>(picture.v.samples());
}

}  // namespace ovcam
