// The formatter and output buffers: how a picture's samples go out on the two buses
// (OV7610 datasheet, 2.2 to 2.4, 5, 6.10 and 6.11).
#pragma once

#include "emulator/sensor/row.hpp"
#include "emulator/sensor/scan.hpp"
#include "emulator/sensor/settings.hpp"

namespace ovcam::emulator::sensor {

/// What a bridge reads from a bus that nothing drives.
inline constexpr std::uint8_t floating_bus = 0x80;

class Formatter {
 public:
  /// The buses for `picture`, which is the picture itself in 16-bit Y, U, V order. It clips
  /// `picture` to the range, and changes it in no other way.
  const Picture& format(Picture& picture, const Settings& settings, const Scan& scan,
                        const FieldTiming& timing);

 private:
  Picture two_buses_;
  Picture one_bus_;
};

}  // namespace ovcam::emulator::sensor
