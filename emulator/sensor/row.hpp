// One row of a 4:2:2 picture, which the sensor's stages change in place.
#pragma once

#include <cstdint>

#include "picture/picture.hpp"

namespace ovcam::emulator::sensor {

/// No row of an OmniVision sensor is longer.
inline constexpr int longest_row = 720;

struct Row {
  Row(Picture& picture, int number)
      : y(picture.y.row(number)),
        u(picture.u.row(number)),
        v(picture.v.row(number)),
        width(picture.y.width()),
        pairs(picture.u.width()) {}

  std::uint8_t* y;
  std::uint8_t* u;
  std::uint8_t* v;
  int width;
  int pairs;
};

}  // namespace ovcam::emulator::sensor
