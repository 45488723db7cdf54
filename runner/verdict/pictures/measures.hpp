// Ways to measure one picture against another, which compression and noise hardly move.
#pragma once

#include <span>
#include <vector>

#include "picture/picture.hpp"

namespace ovcam::runner {

/// `picture` with a U and a V for every pixel.
[[nodiscard]] Picture with_full_chroma(const Picture& picture);
[[nodiscard]] Plane part_of(const Plane& plane, int left, int top, Size size);
/// For a picture with full chroma.
[[nodiscard]] Picture part_of(const Picture& picture, int left, int top, Size size);
[[nodiscard]] Plane turned(const Plane& plane, bool mirror, bool flip);

/// The columns at the left of a picture that its stamp may cover.
[[nodiscard]] int stamp_columns(Size size);

/// The sides of the blocks that the bridge compresses, in pixels. Their means survive it.
inline constexpr int luma_tile = 8;
inline constexpr int chroma_tile = 16;
/// The mean of each whole tile, row by row.
[[nodiscard]] std::vector<double> tile_means(const Plane& plane, int side);

/// seen = gain * expected + offset
struct LevelFit {
  double gain = 1;
  double offset = 0;
  /// The root mean square of what it leaves unexplained.
  double error = 0;
};
/// By least squares, without the values that are clipped. A flat `expected` gives a gain of 1.
[[nodiscard]] LevelFit fit_levels(std::span<const double> seen, std::span<const double> expected);

/// How much of the steps between neighbours in `expected` is in `seen`: 1 if it is as sharp.
[[nodiscard]] double detail_gain(const Plane& seen, const Plane& expected);

struct Match {
  int left = 0;
  int top = 0;
  /// The mean absolute difference there.
  double error = 0;
};
/// Of `part` against the same size of `whole` at that place.
[[nodiscard]] double mean_difference(const Plane& part, const Plane& whole, int left = 0,
                                     int top = 0);
/// Where in `whole` the `part` fits best, at or right of `least_left`.
[[nodiscard]] Match best_match(const Plane& part, const Plane& whole, int least_left = 0);

}  // namespace ovcam::runner
