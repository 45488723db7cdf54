#include "picture/fit.hpp"

#include <cmath>

namespace ovcam {

Size Fitting::inner_size(Size source, double pixel_aspect) const {
  if (fit == Fit::cover) {
    return size;
  }
  const double shape = pixel_aspect * source.width / source.height;
  const auto rounded = [](double length, int most) {
    return static_cast<int>(std::lround(std::clamp<double>(length, 1, most)));
  };
  return {std::min(2 * rounded(size.height * shape / 2, size.width), size.width),
          rounded(size.width / shape, size.height)};
}

Window Fitting::window(Size source, double pixel_aspect) const {
  return fit == Fit::cover ? covering_window(source, size, pixel_aspect)
                           : Window{0, 0, 1.0 * source.width, 1.0 * source.height};
}

void Fitting::add_bars(const Picture& inner, Picture& frame) const {
  frame.resize(size, Chroma::yuv422);
  // Two pixels share their chroma, so the picture starts at an even column.
  const int pairs = (size.width - inner.y.width()) / 4;
  const int top = (size.height - inner.y.height()) / 2;
  const auto place = [top](const Plane& from, Plane& to, int left, std::uint8_t bar) {
    to.fill(bar);
    for (int y = 0; y < from.height(); ++y) {
      std::copy_n(from.row(y), from.width(), to.row(top + y) + left);
    }
  };
  const Yuv bar = to_yuv(background);
  place(inner.y, frame.y, 2 * pairs, bar.y);
  place(inner.u, frame.u, pairs, bar.u);
  place(inner.v, frame.v, pairs, bar.v);
}

}  // namespace ovcam
