// Which way up a picture is stored, as TIFF and EXIF number it.
#pragma once

#include "picture/picture.hpp"

namespace ovcam {

/// How to get from a stored pixel's place to its upright one, in this order.
struct Orientation {
  bool transpose = false;
  bool mirror = false;
  bool flip = false;

  [[nodiscard]] Size upright(Size stored) const {
    return transpose ? Size{stored.height, stored.width} : stored;
  }
  bool operator==(const Orientation&) const = default;
};

// Like viewers, these take a value that makes no sense as upright.

[[nodiscard]] Orientation numbered_orientation(std::size_t number);
/// `exif` may start with the six bytes that label it in a JPEG.
[[nodiscard]] Orientation exif_orientation(ByteView exif);

}  // namespace ovcam
