// From the amplifiers to the formatter: gamma, contrast, saturation, brightness, offsets, the
// converters' gain and aperture correction (OV7610 datasheet, 6.6 to 6.9).
#pragma once

#include <array>
#include <cstdint>

#include "emulator/sensor/row.hpp"
#include "emulator/sensor/samples.hpp"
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

  Curve y_;
  Curve u_;
  Curve v_;
  EdgeGain aperture_;
  /// The lens is as soft as the calibrated correction is strong.
  EdgeGain lens_;
  int sharpness_ = 0;
};

}  // namespace ovcam::emulator::sensor
