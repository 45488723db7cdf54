// The timing generator: scan mode, window, line and field rate, and which fields show HREF
// (OV7610 datasheet, 2.3, 2.8 and 2.9).
#pragma once

#include <cstdint>

#include "emulator/core/clock.hpp"
#include "emulator/sensor/settings.hpp"
#include "emulator/sensor/video_port.hpp"

namespace ovcam::emulator::sensor {

/// The values of field::field_mode.
enum class FieldMode { off, odd, even, frame };

struct Scan {
  Scan(const Settings& settings, int clock_divisor);

  /// The pins during a field that shows HREF.
  [[nodiscard]] FieldTiming timing(const Settings& settings, bool odd) const;
  [[nodiscard]] Duration first_line() const;
  /// From one of the raster's rows to the next.
  [[nodiscard]] Duration row_period() const;
  /// The highest value of field::exposure.
  [[nodiscard]] int longest_exposure() const { return interlaced ? 0x7f : 0xff; }

  bool interlaced;
  bool quarter;
  /// The pixels that one field can show.
  Size raster;
  /// The window within the raster, which it may overhang. 0 by 0 if the registers leave none.
  int left = 0;
  int top = 0;
  Size window;
  /// Pixel clocks that the frame-rate adjustment adds to a line.
  int adjustment;
  Duration line_period;
  Duration period;
};

/// All data is multiplexed on the Y bus, so a pixel takes two PCLKs.
[[nodiscard]] bool is_eight_bit(const Settings& settings);
/// Raw samples leave one row at a time, on the Y bus.
[[nodiscard]] bool is_one_line(const Settings& settings, const Scan& scan);

/// Field divide and single-frame transfer.
class FieldSelector {
 public:
  struct FieldChoice {
    bool odd = false;
    bool shown = false;
    /// A single frame ended with the field before, so its request bit clears.
    bool single_frame_done = false;
  };

  FieldChoice next(const Settings& settings, const Scan& scan);
  /// The share of all fields that show HREF.
  [[nodiscard]] static double share_shown(const Settings& settings, const Scan& scan);

 private:
  /// A progressive frame counts twice.
  std::uint64_t fields_ = 0;
  bool in_single_frame_ = false;
};

}  // namespace ovcam::emulator::sensor
