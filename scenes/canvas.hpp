// Paints smooth-edged shapes and text on a 4:2:2 picture, and remembers what it has touched.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "picture/color.hpp"
#include "picture/still.hpp"
#include "scenes/geometry.hpp"

namespace ovcam::scenes {

/// The weight of paint that hides what is behind it.
inline constexpr int opaque = 256;

[[nodiscard]] constexpr std::uint8_t mix(std::uint8_t from, std::uint8_t to, std::uint16_t weight) {
  return static_cast<std::uint16_t>(from * (opaque - weight) + to * weight + opaque / 2) / opaque;
}

/// `weight` runs from 0, which gives `from`, to `opaque`.
void mix(const Picture& from, const Picture& to, int weight, Picture& result);

/// Only the constructor allocates.
class Canvas {
 public:
  explicit Canvas(Size size, Rgb background = {});

  [[nodiscard]] Picture& picture() { return picture_; }
  [[nodiscard]] Size size() const { return picture_.size(); }

  void rectangle(Box box, Rgb color, int weight = opaque);
  void ellipse(Box box, Rgb color, int weight = opaque);
  /// Capitals fill the box's height, and descenders hang below it.
  void text(std::string_view text, Box box, Rgb color, int weight = opaque);
  /// Lays the part of `still` that has `size` and its top left at `from`. It must fit at `to`.
  void paste(const Still& still, Point from, Size size, Point to, int weight);

  /// Any shape that each horizontal line crosses once: `span_at(y)` says where.
  template <class SpanAt>
  void shape(double top, double bottom, const SpanAt& span_at, Rgb color, int weight = opaque) {
    constexpr int slices = 8;
    for (int y = first_row(top); y < end_row(bottom); ++y) {
      const double start = std::max<double>(top, y);
      const double thickness = (std::min<double>(bottom, y + 1) - start) / slices;
      for (int slice = 0; slice < slices; ++slice) {
        cover(span_at(start + (slice + 0.5) * thickness), thickness);
      }
      paint_row(y, color, weight);
    }
  }

  /// Copies back from `clean` whatever has been painted since the last time.
  void restore(const Picture& clean);

 private:
  /// Columns from `left` up to, but without, `right`. Both are even.
  struct Columns {
    int left = 0;
    int right = 0;
    void include(int from, int to);
  };

  [[nodiscard]] int first_row(double top) const;
  [[nodiscard]] int end_row(double bottom) const;
  /// Adds a strip, `thickness` pixels high, to the coverage of the row being made.
  void cover(Span span, double thickness);
  void paint_row(int y, Rgb color, int weight);

  Picture picture_;
  std::vector<std::uint16_t> coverage_;
  Columns covered_;
  std::vector<Columns> painted_;
};

}  // namespace ovcam::scenes
