// The scaler's inner loops: weighted sums of rows.
#pragma once

#include <cstdint>
#include <span>

namespace ovcam::filter {

inline constexpr int weight_bits = 14;
/// Sums run down columns only, so the second pass works on this many rows, turned on their side.
inline constexpr int band = 16;

/// The first pass: mixes one row for each weight into `out`, which keeps six bits of fraction.
void mix_rows(const std::uint8_t* top, int stride, std::span<const std::int16_t> weights,
              std::span<std::int16_t> out);

/// Turns `band` rows on their side, and the first `count` of them back.
void rows_to_columns(const std::int16_t* rows, int width, std::int16_t* columns);
void columns_to_rows(const std::uint8_t* columns, int width, int count, std::uint8_t* rows);

/// The second pass. `columns` and `out` hold `band` samples for each column. Output column i mixes
/// `taps` columns from first[i] on.
void mix_columns(const std::int16_t* columns, std::span<const int> first,
                 const std::int16_t* weights, int taps, std::uint8_t* out);

}  // namespace ovcam::filter
