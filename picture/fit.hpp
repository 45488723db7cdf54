// How a picture or a video goes into a frame of another shape.
#pragma once

#include "picture/color.hpp"
#include "picture/scale.hpp"

namespace ovcam {

/// Both keep the picture's shape.
enum class Fit {
  cover,    // it fills the frame, and what sticks out is cut off
  contain,  // all of it shows, between bars
};

struct Fitting {
  Size size;
  Fit fit = Fit::cover;
  /// For the bars, and behind transparent parts.
  Rgb background;

  /// The size that a source has within the frame. Its width is even if the frame's is.
  [[nodiscard]] Size inner_size(Size source, double pixel_aspect = 1) const;
  /// The part of the source that shows.
  [[nodiscard]] Window window(Size source, double pixel_aspect = 1) const;
  /// Makes `frame` the 4:2:2 picture `inner` with its bars.
  void add_bars(const Picture& inner, Picture& frame) const;
};

}  // namespace ovcam
