#include "picture/filter.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/filter_simd.cpp"
#include <hwy/foreach_target.h>

#include "support/lanes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ovcam::filter::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

constexpr int fraction_bits = 6;

/// A `fixed_taps` other than 0 lets the compiler unroll the common cases.
template <int shift, int fixed_taps, class In, class Out>
HWY_INLINE void mix_taps(const In* top, int stride, const std::int16_t* weights, int any_taps,
                         int count, Out* __restrict out) {
  const int taps = fixed_taps != 0 ? fixed_taps : any_taps;
  for_each_vector<std::int32_t>(count, [=](auto tag, int x) HWY_ATTR {
    auto sum = hn::Set(tag, 1 << (shift - 1));
#pragma GCC unroll 6
    for (int tap = 0; tap < taps; ++tap) {
      sum = sum + load_widened(tag, top + tap * stride + x) * hn::Set(tag, weights[tap]);
    }
    store_clamped(hn::ShiftRight<shift>(sum), tag, out + x);
  });
}

template <int shift, class In, class Out>
HWY_INLINE void mix(const In* top, int stride, const std::int16_t* weights, int taps, int count,
                    Out* out) {
  if (taps == 4) {
    mix_taps<shift, 4>(top, stride, weights, taps, count, out);
  } else if (taps == 6) {
    mix_taps<shift, 6>(top, stride, weights, taps, count, out);
  } else {
    mix_taps<shift, 0>(top, stride, weights, taps, count, out);
  }
}

void first_pass(const std::uint8_t* top, int stride, std::span<const std::int16_t> weights,
                std::span<std::int16_t> out) {
  mix<weight_bits - fraction_bits>(top, stride, weights.data(), static_cast<int>(weights.size()),
                                   static_cast<int>(out.size()), out.data());
}

void second_pass(const std::int16_t* columns, std::span<const int> first,
                 const std::int16_t* weights, int taps, std::uint8_t* out) {
  for (const int start : first) {
    mix<weight_bits + fraction_bits>(columns + start * band, band, weights, taps, band, out);
    weights += taps;
    out += band;
  }
}

#if HWY_TARGET == HWY_SCALAR

template <class Sample>
constexpr int tile_side = 0;

template <class Sample>
void turn_tile(const Sample* /*in*/, int /*in_stride*/, Sample* /*out*/, int /*out_stride*/) {}

#else

template <class Sample>
constexpr int tile_side = 16 / sizeof(Sample);

/// Each round interleaves the upper rows with the lower ones.
template <class Sample>
HWY_INLINE void turn_tile(const Sample* in, int in_stride, Sample* out, int out_stride) {
  constexpr int side = tile_side<Sample>;
  const hn::Full128<Sample> tag;
  hn::Vec<decltype(tag)> rows[5][side];
#pragma GCC unroll 16
  for (int y = 0; y < side; ++y) {
    rows[0][y] = hn::LoadU(tag, in + y * in_stride);
  }
  constexpr int rounds = side == 16 ? 4 : 3;
#pragma GCC unroll 32
  for (int step = 0; step < rounds * side / 2; ++step) {
    const int round = step / (side / 2);
    const int y = step % (side / 2);
    rows[round + 1][2 * y] = hn::InterleaveLower(tag, rows[round][y], rows[round][y + side / 2]);
    rows[round + 1][2 * y + 1] =
        hn::InterleaveUpper(tag, rows[round][y], rows[round][y + side / 2]);
  }
#pragma GCC unroll 16
  for (int y = 0; y < side; ++y) {
    hn::StoreU(rows[rounds][y], tag, out + y * out_stride);
  }
}

#endif

/// Sample (x, y) of `in` becomes sample (y, x) of `out`.
template <class Sample>
HWY_INLINE void turn(const Sample* in, int in_stride, int width, int height, Sample* out,
                     int out_stride) {
  constexpr int side = tile_side<Sample>;
  const int tiled_width = side > 0 ? width & -side : 0;
  const int tiled_height = side > 0 ? height & -side : 0;
  for (int y = 0; y < tiled_height; y += side) {
    for (int x = 0; x < tiled_width; x += side) {
      turn_tile(in + y * in_stride + x, in_stride, out + x * out_stride + y, out_stride);
    }
  }
  for (int y = 0; y < height; ++y) {
    for (int x = y < tiled_height ? tiled_width : 0; x < width; ++x) {
      out[x * out_stride + y] = in[y * in_stride + x];
    }
  }
}

void turn_rows(const std::int16_t* rows, int width, std::int16_t* columns) {
  turn(rows, width, width, band, columns, band);
}

void turn_columns(const std::uint8_t* columns, int width, int count, std::uint8_t* rows) {
  turn(columns, band, count, width, rows, width);
}

}  // namespace
}  // namespace ovcam::filter::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ovcam::filter {

HWY_EXPORT(first_pass);
HWY_EXPORT(turn_rows);
HWY_EXPORT(second_pass);
HWY_EXPORT(turn_columns);

void mix_rows(const std::uint8_t* top, int stride, std::span<const std::int16_t> weights,
              std::span<std::int16_t> out) {
  HWY_DYNAMIC_DISPATCH(first_pass)(top, stride, weights, out);
}

void rows_to_columns(const std::int16_t* rows, int width, std::int16_t* columns) {
  HWY_DYNAMIC_DISPATCH(turn_rows)(rows, width, columns);
}

void columns_to_rows(const std::uint8_t* columns, int width, int count, std::uint8_t* rows) {
  HWY_DYNAMIC_DISPATCH(turn_columns)(columns, width, count, rows);
}

void mix_columns(const std::int16_t* columns, std::span<const int> first,
                 const std::int16_t* weights, int taps, std::uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(second_pass)(columns, first, weights, taps, out);
}

}  // namespace ovcam::filter
#endif
