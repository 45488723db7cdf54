// The orthonormal DCT-II in 16-bit fixed point, with four bits of fraction. Every step is exact
// integer arithmetic, so that all instruction sets give the same terms.
#include <algorithm>

#include "emulator/ov511/omnice/transform.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "emulator/ov511/omnice/transform_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ovcam::emulator::ov511::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<std::int16_t, 32>;
using Vector = hn::Vec<Tag>;
/// Each 128 bits of the eight vectors hold one block.
using Rows = Vector[block_side];

constexpr int fraction_bits = 4;

/// cos(k pi / 16) / 2, with 15 bits of fraction.
constexpr std::array<std::int16_t, 8> half_cosines = {16384, 16069, 15137, 13623,
                                                      11585, 9102,  6270,  3196};

template <int k>
HWY_INLINE Vector times_cosine(Vector value) {
  return hn::MulFixedPoint15(value, hn::Set(Tag(), half_cosines[k]));
}

/// The 8-point DCT down the rows, for every lane at once.
HWY_INLINE void dct(Rows& r) {
  const Vector d0 = r[0] - r[7];
  const Vector d1 = r[1] - r[6];
  const Vector d2 = r[2] - r[5];
  const Vector d3 = r[3] - r[4];
  const Vector s0 = r[0] + r[7];
  const Vector s1 = r[1] + r[6];
  const Vector s2 = r[2] + r[5];
  const Vector s3 = r[3] + r[4];
  // The halves are scaled apart, since the sum of all eight would overflow.
  const Vector outer = times_cosine<4>(s0 + s3);
  const Vector inner = times_cosine<4>(s1 + s2);
  r[0] = outer + inner;
  r[4] = outer - inner;
  r[2] = times_cosine<2>(s0 - s3) + times_cosine<6>(s1 - s2);
  r[6] = times_cosine<6>(s0 - s3) - times_cosine<2>(s1 - s2);
  r[1] = times_cosine<1>(d0) + times_cosine<3>(d1) + times_cosine<5>(d2) + times_cosine<7>(d3);
  r[3] = times_cosine<3>(d0) - times_cosine<7>(d1) - times_cosine<1>(d2) - times_cosine<5>(d3);
  r[5] = times_cosine<5>(d0) - times_cosine<1>(d1) + times_cosine<7>(d2) + times_cosine<3>(d3);
  r[7] = times_cosine<7>(d0) - times_cosine<5>(d1) + times_cosine<3>(d2) - times_cosine<1>(d3);
}

HWY_INLINE void load_centred(const std::uint8_t* top, int stride, Rows& rows) {
  const hn::Rebind<std::uint8_t, Tag> bytes;
#pragma GCC unroll 8
  for (int y = 0; y < block_side; ++y) {
    const Vector samples = hn::PromoteTo(Tag(), hn::LoadU(bytes, top + y * stride));
    rows[y] = hn::ShiftLeft<fraction_bits>(samples - hn::Set(Tag(), 128));
  }
}

/// Multiplying by these divides by 2^shift, drops the fraction and rounds to nearest.
std::array<std::int16_t, block_samples> reciprocals_of(const Shifts& shifts) {
  std::array<std::int16_t, block_samples> result;
  for (int i = 0; i < block_samples; ++i) {
    result[i] = static_cast<std::int16_t>((1 << (15 - fraction_bits)) >> shifts[i]);
  }
  return result;
}

/// The least size at which each term is kept, with the transform's fraction.
std::array<std::int16_t, block_samples> floors_of(DeadZone zone) {
  std::array<std::int16_t, block_samples> result;
  for (int i = 0; i < block_samples; ++i) {
    const int floor = i / block_side < 4 && i % block_side < 4 ? zone.coarse : zone.fine;
    result[i] = static_cast<std::int16_t>(std::min(floor << fraction_bits, 32767));
  }
  result[0] = 0;
  return result;
}

HWY_INLINE Vector quantise(Vector terms, Vector reciprocals, Vector floors) {
  return hn::IfThenZeroElse(hn::Abs(terms) < floors, hn::MulFixedPoint15(terms, reciprocals));
}

#if HWY_TARGET == HWY_SCALAR

// With one lane, a block takes eight passes each way, and is transposed in memory.
void transform(const std::uint8_t* top_left, int stride, int blocks, const Shifts& shifts,
               DeadZone dead_zone, TermRow& out) {
  const auto reciprocals = reciprocals_of(shifts);
  const auto floors = floors_of(dead_zone);
  for (int block = 0; block < blocks; ++block) {
    Rows columns[block_side];
    for (int x = 0; x < block_side; ++x) {
      load_centred(top_left + block * block_side + x, stride, columns[x]);
      dct(columns[x]);
      out.non_zero[x][block] = 0;
    }
    out.wide[block] = 0;
    for (int v = 0; v < block_side; ++v) {
      Rows row;
      for (int x = 0; x < block_side; ++x) {
        row[x] = columns[x][v];
      }
      dct(row);
      for (int h = 0; h < block_side; ++h) {
        const std::int16_t term =
            hn::GetLane(quantise(row[h], hn::Set(Tag(), reciprocals[h * block_side + v]),
                                 hn::Set(Tag(), floors[h * block_side + v])));
        out.terms[h][block * block_side + v] = term;
        out.non_zero[h][block] |= (term != 0 ? 1 : 0) << v;
        out.wide[block] |= (h + v > 0 && (term < -128 || term > 127) ? 1 : 0) << v;
      }
    }
  }
}

#else

/// Interleaves rows i and i + 4 into rows 2i and 2i + 1. Three rounds transpose a block.
HWY_INLINE void shuffle(const Rows& in, Rows& out) {
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) {
    out[2 * i] = hn::InterleaveLower(Tag(), in[i], in[i + 4]);
    out[2 * i + 1] = hn::InterleaveUpper(Tag(), in[i], in[i + 4]);
  }
}

void transform(const std::uint8_t* top_left, int stride, int blocks, const Shifts& shifts,
               DeadZone dead_zone, TermRow& out) {
  const Tag tag;
  HWY_ALIGN const auto reciprocals = reciprocals_of(shifts);
  HWY_ALIGN const auto floors = floors_of(dead_zone);
  HWY_ALIGN static constexpr std::int16_t all_but_dc[block_side] = {0, -1, -1, -1, -1, -1, -1, -1};
  const int blocks_per_vector = static_cast<int>(hn::Lanes(tag)) / block_side;

  for (int block = 0; block < blocks; block += blocks_per_vector) {
    // In a rack of cameras the DRAM has left the cache, and eight rows at once defeat the
    // processor's own guessing. The next row of blocks lies right after this one.
    for (int ahead = block; ahead < block + blocks_per_vector; ++ahead) {
      __builtin_prefetch(top_left + (stride + ahead * block_side) * block_side);
    }
    Rows rows;
    Rows turned;
    load_centred(top_left + block * block_side, stride, rows);
    dct(rows);
    shuffle(rows, turned);
    shuffle(turned, rows);
    shuffle(rows, turned);
    dct(turned);

    // A term fits a signed byte if adding 128 leaves the high byte empty.
    Vector biased = hn::Zero(tag);
#pragma GCC unroll 8
    for (int h = 0; h < block_side; ++h) {
      const Vector terms = quantise(turned[h], hn::LoadDup128(tag, &reciprocals[h * block_side]),
                                    hn::LoadDup128(tag, &floors[h * block_side]));
      hn::StoreU(terms, tag, &out.terms[h][block * block_side]);
      hn::StoreMaskBits(tag, terms != hn::Zero(tag), &out.non_zero[h][block]);
      const Vector ac = h == 0 ? terms & hn::LoadDup128(tag, all_but_dc) : terms;
      biased = biased | (ac + hn::Set(tag, 128));
    }
    hn::StoreMaskBits(tag, hn::ShiftRight<8>(biased) != hn::Zero(tag), &out.wide[block]);
  }
}

#endif

}  // namespace
}  // namespace ovcam::emulator::ov511::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ovcam::emulator::ov511 {

HWY_EXPORT(transform);

void transform_blocks(const std::uint8_t* top_left, int stride, int blocks, const Shifts& shifts,
                      DeadZone dead_zone, TermRow& out) {
  HWY_DYNAMIC_DISPATCH(transform)(top_left, stride, blocks, shifts, dead_zone, out);
}

}  // namespace ovcam::emulator::ov511
#endif
