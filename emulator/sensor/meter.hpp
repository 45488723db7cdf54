// What the automatic loops are told about a field.
#pragma once

#include "emulator/sensor/lighting.hpp"
#include "emulator/sensor/settings.hpp"
#include "picture/picture.hpp"

namespace ovcam::emulator::sensor {

/// All 1 where the loops have nothing to correct.
struct Reading {
  double level = 1;
  Balance tint;
  /// The scene counts too, and not only its light.
  bool of_scene = false;

  /// This reading of a scene, in `light`.
  [[nodiscard]] Reading lit_by(const Light& light) const;
};

/// Takes the 4:2:2 scene to be mid-grey on average.
[[nodiscard]] Reading meter(const Picture& scene, const Settings& settings);
/// The level alone, of the whole scene.
[[nodiscard]] double metered_level(const Plane& luma);

}  // namespace ovcam::emulator::sensor
