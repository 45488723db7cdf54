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
  bool operator==(const Window&) const = default;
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

  /// Makes room, so that configure() need not allocate for sizes up to these.
  void reserve(Size source, Size target);

  /// `source` may be only the part that the window and the filter reach, with its top left at
  /// `origin`.
  void scale(const Plane& source, Plane& target, Point origin = {});

 private:
  /// For each output sample, `taps` weights that apply from input sample `first` on.
  struct Filter {
    void design(int source_length, double start, double length, int target_length);
    int taps = 0;
    /// Each output sample is one input sample, and neighbours are neighbours.
    bool copies = false;
    std::vector<int> first;
    std::vector<std::int16_t> weights;
  };

  void scale_band(const Plane& source, Point origin, int top, Plane& target);

  Size source_;
  Window window_;
  Size target_;
  Filter across_;
  Filter down_;
  // A band of rows after the first pass, the same on its side, and that after the second pass.
  std::vector<std::int16_t> rows_;
  std::vector<std::int16_t> columns_;
  Bytes scaled_;
};

/// Maps a window of a picture onto a picture of another size or chroma layout.
class PictureScaler {
 public:
  /// `window` is in luma samples. `target` keeps its size and layout.
  void scale(const Picture& source, Window window, Picture& target);

 private:
  PlaneScaler luma_;
  PlaneScaler chroma_;
};

/// `source` stretched to `size`. It also changes the chroma layout.
[[nodiscard]] Picture scale(const Picture& source, Size size, Chroma chroma);

}  // namespace ovcam
