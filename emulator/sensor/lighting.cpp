#include "emulator/sensor/lighting.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/portable_math.hpp"

namespace ovcam::emulator::sensor {

Balance tint_of(const Light& light) {
  // Wien's law: a colour's share is exponential in the reciprocal of the temperature.
  const double warmth =
      1.0 / std::clamp(light.temperature, 1000, 40000) - 1.0 / Light{}.temperature;
  return {portable::exp(1700 * warmth), portable::exp(-3200 * warmth)};
}

// The mains runs a little fast of the camera's crystal, so that the bands roll.
Flicker::Flicker(const Light& light, Seconds exposure)
    : pulses_per_second_(2 * light.flicker * 1.002), exposure_(exposure) {
  const double pulses = pulses_per_second_ * exposure.count();
  if (pulses > 0) {
    depth_ = portable::sin_turns(pulses / 2) / (std::numbers::pi * pulses);
  }
  constexpr double invisible = 1.0 / 256;
  if (std::abs(depth_) < invisible) {
    depth_ = 0;
  }
}

double Flicker::at(Duration time) const {
  if (depth_ == 0) {
    return 1;
  }
  const Seconds middle = time - exposure_ / 2;
  return 1 + depth_ * portable::sin_turns(pulses_per_second_ * middle.count());
}

}  // namespace ovcam::emulator::sensor
