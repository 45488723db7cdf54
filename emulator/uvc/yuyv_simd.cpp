#include "emulator/uvc/encoder.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "emulator/uvc/yuyv_simd.cpp"
#include <hwy/foreach_target.h>

#include "support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ovcam::emulator::uvc::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

void pack_pairs(const std::uint8_t* ys, const std::uint8_t* us, const std::uint8_t* vs, int pairs,
                std::uint8_t* out) {
  for_each_vector<std::uint16_t>(pairs, [=](auto tag, int x) HWY_ATTR {
    const hn::RebindToSigned<decltype(tag)> with_sign;
    const BytesOf<decltype(tag)> bytes;
    // In 256ths, these take 0 and 255 to the ends of the range, and keep neutral chroma.
    const auto limited = [=](auto level, int factor, int offset) HWY_ATTR {
      const auto scaled = level * hn::Set(tag, factor) + hn::Set(tag, offset);
      return hn::DemoteTo(bytes, hn::BitCast(with_sign, hn::ShiftRight<8>(scaled)));
    };
    hn::Vec<decltype(tag)> even;
    hn::Vec<decltype(tag)> odd;
    load_pairs(tag, ys + 2 * x, even, odd);
    hn::StoreInterleaved4(limited(even, 220, 4206),
                          limited(load_widened(tag, us + x), 225, 4096 + 96),
                          limited(odd, 220, 4206),
                          limited(load_widened(tag, vs + x), 225, 4096 + 96), bytes, out + 4 * x);
  });
}

}  // namespace
}  // namespace ovcam::emulator::uvc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ovcam::emulator::uvc {

HWY_EXPORT(pack_pairs);

void encode_yuyv(const Picture& picture, Bytes& frame) {
  const std::size_t pairs = picture.u.samples().size();
  frame.resize(4 * pairs);
  HWY_DYNAMIC_DISPATCH(pack_pairs)
  (picture.y.row(0), picture.u.row(0), picture.v.row(0), static_cast<int>(pairs), frame.data());
}

}  // namespace ovcam::emulator::uvc
#endif
