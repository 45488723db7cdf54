// All arithmetic is in 16 bits, so that each step is one instruction.
#include <algorithm>
#include <array>
#include <cmath>

#include "emulator/sensor/amplifier.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "emulator/sensor/amplifier_simd.cpp"
#include <hwy/foreach_target.h>

#include "support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ovcam::emulator::sensor::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

template <class Vector>
HWY_INLINE Vector high_half(Vector value, std::int16_t factor) {
  return hn::MulHigh(value, hn::Set(hn::DFromV<Vector>(), factor));
}

/// From a level times 16 to the amplified level times 128.
template <class Tag>
HWY_INLINE hn::Vec<Tag> amplify_channel(Tag tag, hn::Vec<Tag> level, std::uint16_t gain) {
  const hn::RebindToUnsigned<Tag> no_sign;
  const auto limited = hn::Min(hn::Max(level, hn::Zero(tag)), hn::Set(tag, 255 * 16));
  const auto product =
      hn::MulHigh(hn::ShiftLeft<4>(hn::BitCast(no_sign, limited)), hn::Set(no_sign, gain));
  return hn::ShiftLeft<5>(hn::Min(hn::BitCast(tag, product), hn::Set(tag, 255 * 4)));
}

/// `gains` are red, green and blue, in 1024ths.
void amplify_pairs(std::uint8_t* ys, std::uint8_t* us, std::uint8_t* vs, int pairs,
                   std::array<std::uint16_t, 3> gains) {
  for_each_vector<std::int16_t>(pairs, [=](auto tag, int x) HWY_ATTR {
    const auto neutral = hn::Set(tag, neutral_chroma);
    const auto u = hn::ShiftLeft<8>(load_widened(tag, us + x) - neutral);
    const auto v = hn::ShiftLeft<8>(load_widened(tag, vs + x) - neutral);
    // B - Y and R - Y of both pixels, times 32.
    auto blue_sum = hn::Zero(tag);
    auto red_sum = hn::Zero(tag);
    hn::Vec<decltype(tag)> luma[2];
    load_pairs(tag, ys + 2 * x, luma[0], luma[1]);
#pragma GCC unroll 2
    for (auto& pixel : luma) {
      const auto y = hn::ShiftLeft<4>(pixel);
      const auto red = amplify_channel(tag, y + high_half(v, 5743), gains[0]);
      const auto green =
          amplify_channel(tag, y - high_half(u, 1410) - high_half(v, 2925), gains[1]);
      const auto blue = amplify_channel(tag, y + high_half(u, 7258), gains[2]);
      const auto mixed = high_half(red, 9798) + high_half(green, 19235) + high_half(blue, 3735);
      pixel = hn::ShiftRight<6>(mixed + hn::Set(tag, 40));  // the extra 8 makes up for truncation
      blue_sum = blue_sum + hn::ShiftRight<2>(blue) - hn::ShiftRight<1>(mixed);
      red_sum = red_sum + hn::ShiftRight<2>(red) - hn::ShiftRight<1>(mixed);
    }
    store_pairs(luma[0], luma[1], tag, ys + 2 * x);
    const auto middle = hn::Set(tag, neutral_chroma * 32 + 16);
    store_clamped(hn::ShiftRight<5>(high_half(blue_sum, 18492) + middle), tag, us + x);
    store_clamped(hn::ShiftRight<5>(high_half(red_sum, 23372) + middle), tag, vs + x);
  });
}

}  // namespace
}  // namespace ovcam::emulator::sensor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ovcam::emulator::sensor {

HWY_EXPORT(amplify_pairs);

void amplify(const Row& row, ChannelGains gains) {
  constexpr std::uint16_t unit_gain = 1024;
  const auto fixed_point = [](double gain) {
    // As std::lround(), which would be a call for each row.
    return static_cast<std::uint16_t>(
        (static_cast<int>(std::clamp(2 * gain * unit_gain, 0.0, 65534.0)) + 1) / 2);
  };
  const std::array fixed = {fixed_point(gains.red), fixed_point(gains.green),
                            fixed_point(gains.blue)};
  if (fixed == std::array{unit_gain, unit_gain, unit_gain}) {
    return;
  }
  const int pairs = row.width / 2;
  HWY_DYNAMIC_DISPATCH(amplify_pairs)(row.y, row.u, row.v, pairs, fixed);
  if (row.pairs > pairs) {
    std::array lone = {row.y[2 * pairs], row.y[2 * pairs]};
    HWY_DYNAMIC_DISPATCH(amplify_pairs)(lone.data(), row.u + pairs, row.v + pairs, 1, fixed);
    row.y[2 * pairs] = lone[0];
  }
}

}  // namespace ovcam::emulator::sensor
#endif
