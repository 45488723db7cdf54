// Exposure, gain and white balance, by hand or by the loops AEC, AGC and AWB
// (OV7610 datasheet, 2.6, 2.7, 6.4 and 6.5).
#pragma once

#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/sensor/lighting.hpp"
#include "emulator/sensor/meter.hpp"
#include "emulator/sensor/scan.hpp"
#include "emulator/sensor/settings.hpp"

namespace ovcam::emulator::sensor {

struct Exposure {
  Seconds time{0};
  /// Of all amplifiers together, against the calibration.
  double gain = 1;
  Balance balance;

  /// 1 where the picture equals the scene in a light of level 1.
  [[nodiscard]] double sensitivity() const;
};

/// True while a loop sets the register at `address`, so that writing it has no effect.
[[nodiscard]] bool is_automatic(const Settings& settings, std::uint8_t address);
/// The least sum of ECW and ECB at which AEC is stable.
[[nodiscard]] int least_stable_levels(const Scan& scan);

/// The loops keep what they want of the picture, not register values, so a change of clock or
/// scan mode does not upset them. They are finer than the registers that show them.
class AutoControl {
 public:
  /// Moves one field's way towards what the field before needed.
  void step(const Settings& settings, const Settings& calibration, const Scan& scan,
            const Reading& reading);
  [[nodiscard]] Exposure exposure(const Settings& settings, const Settings& calibration,
                                  const Scan& scan) const;
  /// Takes note of what the field got, and shows it in the registers that the loops set.
  void commit(const Exposure& exposure, const Settings& settings, const Settings& calibration,
              const Scan& scan, RegisterFile& registers);

 private:
  double sensitivity_ = 1;
  Balance balance_;
  unsigned mode_ = 0;
  bool hunting_up_ = false;
};

}  // namespace ovcam::emulator::sensor
