// What the scenario's light does to the pixels.
#pragma once

#include <chrono>

#include "emulator/core/clock.hpp"
#include "emulator/sensor/view.hpp"

namespace ovcam::emulator::sensor {

using Seconds = std::chrono::duration<double>;

/// Of red and blue, against green.
struct Balance {
  double red = 1;
  double blue = 1;
};

[[nodiscard]] Balance tint_of(const Light& light);

/// Lamps pulse twice in each cycle of the mains. Each row gathers light at a time of its own.
class Flicker {
 public:
  Flicker(const Light& light, Seconds exposure);

  /// The light in a row whose exposure ends at `time`, against the mean.
  [[nodiscard]] double at(Duration time) const;

 private:
  double pulses_per_second_;
  Seconds exposure_;
  double depth_ = 0;
};

}  // namespace ovcam::emulator::sensor
