// Keeps a frame near the datasheet's ratio, by leaving out more small terms the further it is over.
// No source says how the chip does it; docs/stream.md gives our choice.
#pragma once

#include <algorithm>

#include "emulator/ov511/omnice/transform.hpp"

namespace ovcam::emulator::ov511 {

class RateControl {
 public:
  void begin_frame(int blocks) {
    blocks_ = blocks;
    debt_ = 0;
  }
  void block_written(int bytes) { debt_ += bytes - bytes_per_block; }

  /// For the next row of blocks.
  [[nodiscard]] DeadZone dead_zone() const {
    const int pressure = std::clamp(debt_ * steepness / blocks_, 0, 32);
    return {.coarse = std::min(pressure, widest_coarse_zone), .fine = 2 * pressure * pressure};
  }

 private:
  /// With the debt that it takes to hold this, 10 VGA frames a second fit the largest alternate.
  static constexpr int bytes_per_block = 11;
  /// The pressure at a debt of one byte for each block of the frame.
  static constexpr int steepness = 20;
  /// libv4l shows the coarse terms, and losing those below this costs it about 2 levels rms at
  /// most.
  static constexpr int widest_coarse_zone = 10;

  int blocks_ = 1;
  int debt_ = 0;
};

}  // namespace ovcam::emulator::ov511
