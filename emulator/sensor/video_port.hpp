// The sensor's video pins as a bridge sees them: VSYNC, HREF, FODD, PCLK and two 8-bit buses.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/core/clock.hpp"
#include "picture/picture.hpp"

namespace ovcam::emulator::sensor {

/// From one VSYNC to the next: a progressive frame, or one field of an interlaced one.
struct FieldTiming {
  Duration period{0};  // always above 0
  /// From VSYNC to the first HREF, and between HREFs.
  Duration first_line{0};
  Duration line_period{0};
  /// PCLKs in each HREF by HREFs in the field. 0 by 0 where the field shows no HREF.
  Size window;
  /// False if the pulse is missing, so that a bridge does not see the field begin.
  bool vsync = true;
  bool odd = false;  // FODD
  /// The data changes on PCLK's rising edge, not the usual falling one.
  bool changes_on_rising_edge = false;
  /// The buses carry red, green and blue samples, not Y, U and V.
  bool rgb = false;
  /// False where all data is on the Y bus and the UV bus floats.
  bool drives_uv_bus = true;
};

class VideoPort {
 public:
  virtual ~VideoPort() = default;

  /// The VSYNC at `time`. The sensor takes up its registers and steps its automatic loops.
  /// A bridge calls this for every field, also for those that it does not keep.
  virtual FieldTiming begin_field(Duration time) = 0;

  /// The buses during the current field's HREFs, valid until the next read_out(). It is 4:2:2 of
  /// the window's size: `y` is the Y bus, `u` the UV bus at even PCLKs and `v` at odd ones.
  /// `frame_number` counts the frames that the bridge has kept; the stamp shows it.
  virtual const Picture& read_out(std::uint32_t frame_number) = 0;

  /// False while a field that begins at `time` would have to wait for the disk.
  [[nodiscard]] virtual bool ready(Duration time) = 0;

  /// The RESET and PWDN pins. Powered down, the sensor keeps its registers, answers no SCCB
  /// cycle and gives no VSYNC.
  virtual void reset() = 0;
  virtual void set_power_down(bool powered_down) = 0;
  /// XCLK as the nominal clock divided by `divisor`.
  virtual void set_clock_divisor(int divisor) = 0;
};

}  // namespace ovcam::emulator::sensor
