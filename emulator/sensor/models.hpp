// The sensors that a camera can have. They share one design, and differ in this data.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "emulator/core/register_file.hpp"
#include "picture/picture.hpp"

namespace ovcam::emulator::sensor {

/// The values of a control that leave the picture as it is.
struct NeutralRange {
  unsigned low = 0x7f;
  unsigned high = 0x80;
};

/// How the window registers count.
struct WindowCounters {
  int first_column = 0x38;
  /// The column counter's values; after the last it starts again at 0.
  int column_count = 0xd7;
  /// At full size.
  int pixels_per_column = 4;
  /// Steps, of columns and of rows, by which the end registers overshoot the window.
  int overshoot = 0;
};

struct Model {
  /// As scenarios spell it, such as "ov7610".
  std::string_view name;
  std::string_view summary;
  /// The pixels that see the scene.
  Size array;
  /// The SCCB ID for a write, with the chip-select pins low.
  std::uint8_t id;
  RegisterMap registers;
  /// Written in this order after a reset, these give progressive frames that equal the scene.
  /// Controls with no absolute scale, such as gains and sharpness, count from these values.
  std::vector<RegisterAccess> calibration;

  /// False for one that its bridge sets directly, and to which the rest does not apply.
  bool on_sccb = true;
  bool color = true;
  bool can_interlace = true;
  /// False where the registers are borrowed from the OV7610.
  bool has_datasheet = true;
  /// Contrast is in register 64, not 05.
  bool contrast_by_gamma = false;
  /// Fields that are kept, but act as if 0.
  std::vector<BitField> inert;
  WindowCounters window;
  NeutralRange saturation;
  /// The frame-rate adjustments at which the band filter suits 50 and 60 Hz mains.
  int adjustment_for_50hz = 0xac;
  int adjustment_for_60hz = 0;
};

/// Those on SCCB. The first is the default.
[[nodiscard]] std::span<const Model> models();
/// Null for an unknown name.
[[nodiscard]] const Model* find_model(std::string_view name);

}  // namespace ovcam::emulator::sensor
