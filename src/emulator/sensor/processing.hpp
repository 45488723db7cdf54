// From the amplifiers to the formatter: gamma, contrast, saturation, brightness, offsets, the
// converters' gain and aperture correction (OV7610 datasheet, 6.6 to 6.9).
#pragma once

#include <array>
#include <cstdint>

#include "emulator/sensor/row.hpp"
#include "emulator/sensor/settings.hpp"

namespace ovcam::emulator::sensor {

/// One field's tables. At the calibration it does nothing.
class Processing {
 public:
  Processing(const Settings& settings, const Settings& calibration);

  void apply(const Row& row) const;

 private:
  struct Curve {
    std::array<std::uint8_t, 256> levels;
    bool straight;

    template <class Function>
    static Curve of(Function function);
    void apply(std::uint8_t* samples, int count) const;
  };

  /// Adds `weight` / 256 of a pixel's contrast with its neighbours, where that passes `threshold`.
  struct Aperture {
    explicit Aperture(const Settings& settings);
    bool operator==(const Aperture&) const = default;

    int weight = 0;
    int threshold = 0;
  };

  void sharpen(std::uint8_t* luma, int count) const;

  Curve y_;
  Curve u_;
  Curve v_;
  Aperture aperture_;
  /// The lens is as soft as the calibrated correction is strong.
  Aperture lens_;
  int sharpness_ = 0;
};

}  // namespace ovcam::emulator::sensor
