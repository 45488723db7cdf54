// The camera interface (datasheet, 2.2.1): latches the sensor's buses, down-samples and clamps.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/dram.hpp"
#include "emulator/ov511/frame.hpp"
#include "emulator/sensor/video_port.hpp"

namespace ovcam::emulator::ov511 {

/// How one field of the sensor becomes a frame.
struct CaptureSettings {
  Layout layout;
  int pixel_divisor = 1;
  int line_divisor = 1;
  /// The first of the sensor's lines that is kept.
  int first_line = 0;
  bool luma_filter = false;
  /// By how many PCLKs the data is late against HREF.
  int delay = 0;

  /// The number of the sensor's lines that have passed when a strip is complete.
  [[nodiscard]] int lines_through(int strip) const {
    return std::min((strip + 1) * layout.strip_lines(), layout.size.height) * line_divisor;
  }
};

class CameraInterface {
 public:
  CameraInterface(const RegisterFile& registers, Events& events)
      : registers_(registers), events_(events) {}

  /// The size and sampling that the registers ask for.
  [[nodiscard]] Layout programmed_layout(bool snapshot = false) const;

  /// What the registers make of a field. Nothing, after a report, if they can make no frame.
  std::optional<CaptureSettings> plan(const sensor::FieldTiming& timing, bool snapshot);

  /// Fills the DRAM's cells for strip `index` from what the sensor put on its buses.
  void write_strip(const CaptureSettings& capture, const Picture& buses, int index,
                   const Strip& strip);

 private:
  struct Line {
    const std::uint8_t* y;
    const std::uint8_t* u;
    const std::uint8_t* v;
  };

  [[nodiscard]] int latch_delay(const sensor::FieldTiming& timing) const;
  bool check(const CaptureSettings& capture, const sensor::FieldTiming& timing, int lines_wanted);
  Line latch_line(const CaptureSettings& capture, const Picture& buses, int line);

  const RegisterFile& registers_;
  Events& events_;
  /// A line that differs from the sensor's: delayed, or overridden by the PIO port.
  Bytes latched_;
};

}  // namespace ovcam::emulator::ov511
