// Whole pictures, with the same results as color.hpp's functions of one pixel.
#include <array>

#include "picture/color.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/color_simd.cpp"
#include <hwy/foreach_target.h>

#include "support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ovcam::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

/// One output channel of a colour matrix, from the three input channels.
template <class Tag, class Vector = hn::Vec<Tag>>
HWY_INLINE auto mix_channels(Tag tag, const ColorWeights& weights, Vector a, Vector b, Vector c) {
  const Vector sum = a * hn::Set(tag, weights.first) + b * hn::Set(tag, weights.second) +
                     c * hn::Set(tag, weights.third) + hn::Set(tag, weights.offset);
  return hn::DemoteTo(BytesOf<Tag>(), hn::ShiftRight<ColorWeights::fraction_bits>(sum));
}

void row_to_rgb(const std::uint8_t* ys, const std::uint8_t* us, const std::uint8_t* vs, int count,
                std::uint8_t* rgb) {
  for_each_vector<std::int32_t>(count, [&](auto tag, int x) HWY_ATTR {
    const auto y = load_widened(tag, ys + x);
    const auto u = load_widened(tag, us + x);
    const auto v = load_widened(tag, vs + x);
    hn::StoreInterleaved3(
        mix_channels(tag, rgb_weights[0], y, u, v), mix_channels(tag, rgb_weights[1], y, u, v),
        mix_channels(tag, rgb_weights[2], y, u, v), BytesOf<decltype(tag)>(), rgb + 3 * x);
  });
}

void row_to_yuv(const std::uint8_t* rgb, int count, const std::array<std::uint8_t*, 3>& planes) {
  for_each_vector<std::int32_t>(count, [&](auto tag, int x) HWY_ATTR {
    const BytesOf<decltype(tag)> bytes;
    auto r = hn::Zero(bytes);
    auto g = r;
    auto b = r;
    hn::LoadInterleaved3(bytes, rgb + 3 * x, r, g, b);
#pragma GCC unroll 3
    for (int plane = 0; plane < 3; ++plane) {
      hn::StoreU(mix_channels(tag, yuv_weights[plane], hn::PromoteTo(tag, r), hn::PromoteTo(tag, g),
                              hn::PromoteTo(tag, b)),
                 bytes, planes[plane] + x);
    }
  });
}

void repeat_each(const std::uint8_t* in, int count, std::uint8_t* out) {
  for_each_vector<std::uint8_t>(count, [&](auto tag, int x) HWY_ATTR {
    const auto samples = hn::LoadU(tag, in + x);
    hn::StoreInterleaved2(samples, samples, tag, out + 2 * x);
  });
}

/// Each sample becomes (sample - 16) * 255 / span, with `rounding` added before the division.
void expand_samples(ByteSpan samples, int span, int rounding) {
  // Only the excess of 255 over the span needs dividing, and at that size a reciprocal is exact.
  constexpr int extra_bits = 7;
  const auto reciprocal = static_cast<std::uint16_t>((1 << (16 + extra_bits)) / span + 1);
  std::uint8_t* const row = samples.data();
  for_each_vector<std::uint16_t>(static_cast<int>(samples.size()), [=](auto tag, int x) HWY_ATTR {
    const hn::RebindToSigned<decltype(tag)> with_sign;
    const auto level = hn::SaturatedSub(load_widened(tag, row + x), hn::Set(tag, 16));
    const auto excess = level * hn::Set(tag, 255 - span) + hn::Set(tag, rounding);
    const auto full =
        level + hn::ShiftRight<extra_bits>(hn::MulHigh(excess, hn::Set(tag, reciprocal)));
    store_clamped(hn::BitCast(with_sign, full), with_sign, row + x);
  });
}

}  // namespace
}  // namespace ovcam::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ovcam {

HWY_EXPORT(row_to_rgb);
HWY_EXPORT(row_to_yuv);
HWY_EXPORT(repeat_each);
HWY_EXPORT(expand_samples);

Bytes to_rgb(const Picture& picture) {
  const Size size = picture.size();
  const int y_shift = picture.u.height() < size.height ? 1 : 0;
  Plane widened({size.width + 1, 2});
  const auto full_row = [&](const Plane& chroma, int y, std::uint8_t* room) {
    const std::uint8_t* row = chroma.row(y >> y_shift);
    if (chroma.width() < size.width) {
      HWY_DYNAMIC_DISPATCH(repeat_each)(row, chroma.width(), room);
      row = room;
    }
    return row;
  };
  Bytes rgb(picture.y.samples().size() * 3);
  for (int y = 0; y < size.height; ++y) {
    HWY_DYNAMIC_DISPATCH(row_to_rgb)(picture.y.row(y), full_row(picture.u, y, widened.row(0)),
                                     full_row(picture.v, y, widened.row(1)), size.width,
                                     rgb.data() + std::ptrdiff_t{3} * y * size.width);
  }
  return rgb;
}

Picture from_rgb(ByteView rgb, Size size) {
  Picture picture(size, Chroma::yuv444);
  HWY_DYNAMIC_DISPATCH(row_to_yuv)(rgb.data(), size.width * size.height,
                                   {picture.y.row(0), picture.u.row(0), picture.v.row(0)});
  return picture;
}

void expand_range(Picture& picture) {
  HWY_DYNAMIC_DISPATCH(expand_samples)(picture.y.samples(), 219, 109);
  // Chroma is stretched about 128, which lies half a level above the middle of the full range.
  HWY_DYNAMIC_DISPATCH(expand_samples)(picture.u.samples(), 224, 223);
  HWY_DYNAMIC_DISPATCH(expand_samples)(picture.v.samples(), 224, 223);
}

}  // namespace ovcam
#endif
