// Random noise and fixed pattern (OV7610 datasheet, table 5).
#pragma once

#include <cstdint>

#include "emulator/sensor/row.hpp"
#include "support/random.hpp"

namespace ovcam::emulator::sensor {

/// The noise of one field.
class Noise {
 public:
  Noise(std::uint64_t seed, std::uint64_t field_number, double gain, bool color);

  /// `array_row` and `left` place the row on the array, to which the fixed pattern belongs.
  void add(const Row& row, int array_row, int left);

 private:
  std::uint64_t seed_;
  Random random_;
  bool color_;
  std::int16_t random_weight_;
  std::int16_t pattern_weight_;
};

}  // namespace ovcam::emulator::sensor
