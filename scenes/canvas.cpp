#include "scenes/canvas.hpp"

#include "scenes/font.hpp"

namespace ovcam::scenes {
namespace {

/// Coverage is kept finer than a weight, so that the rounding of many strips does not add up.
constexpr int coverage_per_weight = 64;
constexpr int full_coverage = opaque * coverage_per_weight;

/// Lays `sample`, which is premultiplied about `zero`, over `behind`.
std::uint8_t lay_over(int behind, int sample, int alpha, int zero) {
  return clamp_sample(sample + ((behind - zero) * (255 - alpha) + 255 * 255 + 127) / 255 - 255);
}

}  // namespace

void mix(const Picture& from, const Picture& to, int weight, Picture& result) {
  for (const auto plane : {&Picture::y, &Picture::u, &Picture::v}) {
    std::ranges::transform((from.*plane).samples(), (to.*plane).samples(),
                           (result.*plane).samples().begin(),
                           [weight](std::uint8_t a, std::uint8_t b) { return mix(a, b, weight); });
  }
}

void Canvas::Columns::include(int from, int to) {
  left = left == right ? from & ~1 : std::min(left, from & ~1);
  right = std::max(right, (to + 1) & ~1);
}

Canvas::Canvas(Size size, Rgb background)
    : picture_(size, Chroma::yuv422), coverage_(size.width), painted_(size.height) {
  const Yuv color = to_yuv(background);
  picture_.y.fill(color.y);
  picture_.u.fill(color.u);
  picture_.v.fill(color.v);
}

void Canvas::rectangle(Box box, Rgb color, int weight) {
  for (int y = first_row(box.top); y < end_row(box.bottom); ++y) {
    cover({box.left, box.right},
          std::min<double>(box.bottom, y + 1) - std::max<double>(box.top, y));
    paint_row(y, color, weight);
  }
}

void Canvas::ellipse(Box box, Rgb color, int weight) {
  if (box.height() > 0) {
    shape(box.top, box.bottom, [box](double y) { return box.ellipse_span(y); }, color, weight);
  }
}

void Canvas::text(std::string_view text, Box box, Rgb color, int weight) {
  const double dot_width = box.width() / font::width(text);
  const double dot_height = box.height() / font::capital_height;
  for (int y = first_row(box.top); y < end_row(box.top + font::rows * dot_height); ++y) {
    for (int row = 0; row < font::rows; ++row) {
      const double top = box.top + row * dot_height;
      const double thickness = std::min<double>(top + dot_height, y + 1) - std::max<double>(top, y);
      for (std::size_t i = 0; thickness > 0 && i < text.size(); ++i) {
        const std::string_view dots = font::dots(text[i], row);
        for (std::size_t column = 0; column < dots.size(); ++column) {
          if (dots[column] == '#') {
            const double left = box.left + dot_width * (i * font::advance + column);
            cover({left, left + dot_width}, thickness);
          }
        }
      }
    }
    paint_row(y, color, weight);
  }
}

void Canvas::paste(const Still& still, Point from, Size size, Point to, int weight) {
  const Picture& source = still.picture;
  const int left = to.x;
  const int top = to.y;
  const int width = size.width;
  for (int y = 0; y < size.height; ++y) {
    const std::uint8_t* alpha =
        still.alpha.width() > 0 ? still.alpha.row(from.y + y) + from.x : nullptr;
    // The sample at column x of the canvas once the picture is there.
    const auto laid = [&](const Plane& plane, int x, int behind, int zero) -> int {
      const int i = x - left;
      if (i < 0 || i >= width) {
        return behind;
      }
      const int sample = plane.row(from.y + y)[from.x + i];
      return alpha == nullptr ? sample : lay_over(behind, sample, alpha[i], zero);
    };
    std::uint8_t* luma = picture_.y.row(top + y);
    for (int x = left; x < left + width; ++x) {
      luma[x] = mix(luma[x], laid(source.y, x, luma[x], 0), weight);
    }
    for (const auto plane : {&Picture::u, &Picture::v}) {
      std::uint8_t* chroma = (picture_.*plane).row(top + y);
      for (int x = left / 2; 2 * x < left + width; ++x) {
        const int pair = laid(source.*plane, 2 * x, chroma[x], neutral_chroma) +
                         laid(source.*plane, 2 * x + 1, chroma[x], neutral_chroma);
        chroma[x] = mix(chroma[x], (pair + 1) / 2, weight);
      }
    }
    painted_[top + y].include(left, left + width);
  }
}

void Canvas::restore(const Picture& clean) {
  for (int y = 0; y < size().height; ++y) {
    const auto [left, right] = std::exchange(painted_[y], {});
    std::copy_n(clean.y.row(y) + left, right - left, picture_.y.row(y) + left);
    std::copy_n(clean.u.row(y) + left / 2, (right - left) / 2, picture_.u.row(y) + left / 2);
    std::copy_n(clean.v.row(y) + left / 2, (right - left) / 2, picture_.v.row(y) + left / 2);
  }
}

int Canvas::first_row(double top) const {
  return static_cast<int>(std::clamp<double>(top, 0, size().height));
}

int Canvas::end_row(double bottom) const {
  return static_cast<int>(std::ceil(std::clamp<double>(bottom, 0, size().height)));
}

void Canvas::cover(Span span, double thickness) {
  const auto [left, right] = span.within({0, 1.0 * size().width});
  if (right <= left || thickness <= 0) {
    return;
  }
  const auto amount = [thickness](double length) {
    return static_cast<std::uint16_t>(std::floor(length * thickness * full_coverage + 0.5));
  };
  const int first = static_cast<int>(left);
  const int last = static_cast<int>(std::ceil(right)) - 1;
  std::uint16_t* coverage = coverage_.data();
  coverage[first] += amount(std::min<double>(right, first + 1) - left);
  const std::uint16_t whole = amount(1);
  for (int x = first + 1; x < last; ++x) {
    coverage[x] += whole;
  }
  if (last > first) {
    coverage[last] += amount(right - last);
  }
  covered_.include(first, last + 1);
}

void Canvas::paint_row(int y, Rgb color, int weight) {
  const auto [left, right] = std::exchange(covered_, {});
  if (left == right) {
    return;
  }
  const Yuv paint = to_yuv(color);
  std::uint16_t* weights = coverage_.data();
  for (int x = left; x < right; ++x) {
    weights[x] = std::min((weights[x] * weight + full_coverage / 2) / full_coverage, opaque);
  }
  std::uint8_t* luma = picture_.y.row(y);
  for (int x = left; x < right; ++x) {
    luma[x] = mix(luma[x], paint.y, weights[x]);
  }
  std::uint8_t* u = picture_.u.row(y);
  std::uint8_t* v = picture_.v.row(y);
  for (int x = left / 2; x < right / 2; ++x) {
    const std::uint16_t pair = (weights[2 * x] + weights[2 * x + 1] + 1) / 2;
    u[x] = mix(u[x], paint.u, pair);
    v[x] = mix(v[x], paint.v, pair);
  }
  std::fill(weights + left, weights + right, 0);
  painted_[y].include(left, right);
}

}  // namespace ovcam::scenes
