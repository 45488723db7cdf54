// What is in front of the lens.
#pragma once

#include <memory>

#include "scenes/scene.hpp"

namespace ovcam::emulator::sensor {

struct Light {
  /// 1 is the light in which the scene looks as it is drawn.
  double level = 1.0;
  /// Colour temperature in kelvin; 6500 is neutral.
  int temperature = 6500;
  /// The mains frequency that the lamps flicker with: 50, 60, or 0 for steady light.
  int flicker = 0;
  bool operator==(const Light&) const = default;
};

struct View {
  /// Made for the size of the sensor's array. Null is a covered lens.
  std::unique_ptr<scenes::Scene> scene;
  Light light;
};

enum class Optics {
  ideal,      // with a driver's usual settings, the picture equals the scene
  realistic,  // adds noise, fixed pattern and metering of the scene
};

}  // namespace ovcam::emulator::sensor
