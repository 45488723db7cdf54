// Plane geometry in pixels. Pixel (0, 0) spans 0 to 1 in both directions, and y runs downwards.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/portable_math.hpp"

namespace ovcam::scenes {

// Angles are in turns.

[[nodiscard]] inline double sine(double turns) {
  return portable::sin_turns(turns);
}

[[nodiscard]] inline double cosine(double turns) {
  return sine(turns + 0.25);
}

/// A part of a horizontal line. It is empty unless right > left.
struct Span {
  double left = 0;
  double right = 0;

  [[nodiscard]] Span within(Span other) const {
    return {std::max(left, other.left), std::min(right, other.right)};
  }
};

struct Box {
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;

  [[nodiscard]] static Box around(double x, double y, double width, double height) {
    return {x - width / 2, y - height / 2, x + width / 2, y + height / 2};
  }
  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return bottom - top; }

  /// Where the line at `y` crosses the ellipse that fills the box.
  [[nodiscard]] Span ellipse_span(double y) const {
    const double offset = (2 * y - top - bottom) / height();
    const double half = width() / 2 * std::sqrt(std::max(1 - offset * offset, 0.0));
    return {(left + right) / 2 - half, (left + right) / 2 + half};
  }
};

}  // namespace ovcam::scenes
