// Changes the size of pictures, with the same result on every processor.
#pragma once

#include <cstdint>
#include <vector>

#include "picture/picture.hpp"

namespace ovcam {

/// A part of a plane, in samples. Sample (0, 0) spans 0 to 1 in both directions.
struct Window {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;
};

/// The largest centred window in `source` that has the shape of `target`, for source pixels that
/// are `pixel_aspect` times as wide as they are high.
[[nodiscard]] Window covering_window(Size source, Size target, double pixel_aspect = 1);

/// A Catmull-Rom filter that widens as it shrinks, so that fine detail does not alias.
class PlaneScaler {
 public:
  /// Sets it to map `window` of a plane of size `source` onto a plane of size `target`.
  /// Allocates only to grow.
  void configure(Size source, Window window, Size target);

  /// `source` has the samples of the source plane, with no gaps between rows.
  void scale(const std::uint8_t* source, Plane& target);

 private:
  /// For each output sample, `taps` weights that apply from input sample `first` on.
  struct Filter {
    void design(int source_length, double start, double length, int target_length);
    int taps = 0;
    std::vector<int> first;
    std::vector<std::int16_t> weights;
  };

  Size source_;
  Size target_;
  Filter across_;
  Filter down_;
  Bytes row_;
};

/// `source` stretched to `size`. It also changes the chroma layout.
[[nodiscard]] Picture scale(const Picture& source, Size size, Chroma chroma);

}  // namespace ovcam
