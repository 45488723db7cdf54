#include <algorithm>
#include <array>

#include "emulator/sensor/row.hpp"
#include "emulator/sensor/samples.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "emulator/sensor/samples_simd.cpp"
#include <hwy/foreach_target.h>

#include "support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ovcam::emulator::sensor::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

void halve_vectors(const std::uint8_t* upper, const std::uint8_t* lower, ByteSpan out) {
  for_each_vector<std::int16_t>(static_cast<int>(out.size()), [=](auto tag, int x) HWY_ATTR {
    hn::Vec<decltype(tag)> four[4];
    load_pairs(tag, upper + 2 * x, four[0], four[1]);
    load_pairs(tag, lower + 2 * x, four[2], four[3]);
    store_clamped(hn::ShiftRight<2>(four[0] + four[1] + four[2] + four[3] + hn::Set(tag, 2)), tag,
                  &out[x]);
  });
}

void add_vectors(ByteSpan samples, WeightedNoise one, WeightedNoise other) {
  for_each_vector<std::int16_t>(static_cast<int>(samples.size()), [=](auto tag, int x) HWY_ATTR {
    const auto noise = load_widened(tag, one.values + x) * hn::Set(tag, one.weight) +
                       load_widened(tag, other.values + x) * hn::Set(tag, other.weight);
    store_clamped(load_widened(tag, &samples[x]) + hn::ShiftRight<8>(noise + hn::Set(tag, 128)),
                  tag, &samples[x]);
  });
}

void sharpen_vectors(ByteSpan luma, int everywhere, EdgeGain more, EdgeGain less) {
  std::array<std::uint8_t, longest_row> before;
  std::ranges::copy(luma, before.begin());
  for_each_vector<std::int16_t>(static_cast<int>(luma.size()) - 2, [&](auto tag, int x) HWY_ATTR {
    const auto middle = load_widened(tag, &before[x + 1]);
    const auto edge =
        middle + middle - load_widened(tag, &before[x]) - load_widened(tag, &before[x + 2]);
    const auto weight =
        hn::Set(tag, everywhere) +
        hn::IfThenElseZero(hn::Abs(edge) > hn::Set(tag, more.threshold),
                           hn::Set(tag, more.weight)) -
        hn::IfThenElseZero(hn::Abs(edge) > hn::Set(tag, less.threshold), hn::Set(tag, less.weight));
    store_clamped(middle + hn::MulFixedPoint15(edge, hn::ShiftLeft<7>(weight)), tag, &luma[x + 1]);
  });
}

void clip_vectors(ByteSpan samples, std::uint8_t low, std::uint8_t high) {
  for_each_vector<std::uint8_t>(static_cast<int>(samples.size()), [=](auto tag, int x) HWY_ATTR {
    hn::StoreU(hn::Clamp(hn::LoadU(tag, &samples[x]), hn::Set(tag, low), hn::Set(tag, high)), tag,
               &samples[x]);
  });
}

}  // namespace
}  // namespace ovcam::emulator::sensor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ovcam::emulator::sensor {

HWY_EXPORT(halve_vectors);
HWY_EXPORT(add_vectors);
HWY_EXPORT(sharpen_vectors);
HWY_EXPORT(clip_vectors);

void halve_rows(const std::uint8_t* upper, const std::uint8_t* lower, ByteSpan out) {
  HWY_DYNAMIC_DISPATCH(halve_vectors)(upper, lower, out);
}

void add_noise(ByteSpan samples, WeightedNoise one, WeightedNoise other) {
  HWY_DYNAMIC_DISPATCH(add_vectors)(samples, one, other);
}

void sharpen(ByteSpan luma, int everywhere, EdgeGain more, EdgeGain less) {
  HWY_DYNAMIC_DISPATCH(sharpen_vectors)(luma, everywhere, more, less);
}

void clip(ByteSpan samples, std::uint8_t low, std::uint8_t high) {
  HWY_DYNAMIC_DISPATCH(clip_vectors)(samples, low, high);
}

}  // namespace ovcam::emulator::sensor
#endif
