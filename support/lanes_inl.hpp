// Row loops for Highway. A file named *_simd.cpp is compiled once for each instruction set, and
// includes this after <hwy/highway.h>. Such files use only exact integer operations, so that all
// instruction sets give the same bytes.
#if defined(OVCAM_SUPPORT_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVCAM_SUPPORT_LANES_INL
#undef OVCAM_SUPPORT_LANES_INL
#else
#define OVCAM_SUPPORT_LANES_INL
#endif

#include <cstdint>
#include <type_traits>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ovcam::lanes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Calls `step(tag, x)` for whole vectors of `Lane` from 0 to `count`, then for single lanes.
template <class Lane, class Step>
HWY_INLINE void for_each_vector(int count, Step step) {
  const hn::ScalableTag<Lane> whole;
  const int lanes = static_cast<int>(hn::Lanes(whole));
  int x = 0;
  for (; x + lanes <= count; x += lanes) {
    step(whole, x);
  }
  for (; x < count; ++x) {
    step(hn::CappedTag<Lane, 1>(), x);
  }
}

template <class Tag>
using BytesOf = hn::Rebind<std::uint8_t, Tag>;

template <class Tag, class Narrow>
HWY_INLINE hn::Vec<Tag> load_widened(Tag tag, const Narrow* from) {
  return hn::PromoteTo(tag, hn::LoadU(hn::Rebind<Narrow, Tag>(), from));
}

/// Values out of range become the nearest that fits.
template <class Tag, class Narrow>
HWY_INLINE void store_clamped(hn::Vec<Tag> values, Tag /*tag*/, Narrow* to) {
  const hn::Rebind<Narrow, Tag> narrow;
  hn::StoreU(hn::DemoteTo(narrow, values), narrow, to);
}

/// The even and the odd ones of twice as many samples as there are lanes.
template <class Tag>
HWY_INLINE void load_pairs(Tag tag, const std::uint8_t* from, hn::Vec<Tag>& even,
                           hn::Vec<Tag>& odd) {
  hn::Vec<BytesOf<Tag>> first;
  hn::Vec<BytesOf<Tag>> second;
  hn::LoadInterleaved2(BytesOf<Tag>(), from, first, second);
  even = hn::PromoteTo(tag, first);
  odd = hn::PromoteTo(tag, second);
}

template <class Tag>
HWY_INLINE void store_pairs(hn::Vec<Tag> even, hn::Vec<Tag> odd, Tag /*tag*/, std::uint8_t* to) {
  const BytesOf<Tag> bytes;
  hn::StoreInterleaved2(hn::DemoteTo(bytes, even), hn::DemoteTo(bytes, odd), bytes, to);
}

}  // namespace ovcam::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
