// What a driver can do wrong to a sensor.
#pragma once

#include <cstdint>

#include "emulator/core/events.hpp"
#include "emulator/sensor/scan.hpp"
#include "emulator/sensor/settings.hpp"

namespace ovcam::emulator::sensor {

namespace rule {

inline constexpr Rule read_without_sub_address{
    "read-without-sub-address", EventKind::mistake,
    "A read cycle with no write cycle before it to name the register."};
inline constexpr Rule read_after_multi_byte{
    "read-after-multi-byte", EventKind::mistake,
    "A read cycle straight after a multi-byte cycle, which has moved the sub-address."};
inline constexpr Rule write_under_auto{
    "write-under-auto", EventKind::notice,
    "A write to exposure, gain or white balance while its automatic loop runs."};

}  // namespace rule

/// Reports settings that cannot work. A driver sets one register at a time, so only what lasts
/// from one field to the next counts.
class SettingsCheck {
 public:
  void check(const Settings& settings, const Scan& scan, Events& events);

 private:
  /// A bit for each rule.
  unsigned broken_before_ = 0;
  unsigned reported_ = 0;
};

}  // namespace ovcam::emulator::sensor
