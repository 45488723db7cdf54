#include "host/sensors.hpp"

#include <chrono>
#include <thread>

#include <fmt/core.h>

namespace ovcam::host {
namespace {

using enum SensorRegister;

constexpr std::uint8_t soft_reset = 0x80;        // COMA
constexpr std::uint8_t automatic_levels = 0x24;  // COMA: gain and white balance
constexpr std::uint8_t quarter_size = 0x20;      // COMC
constexpr std::uint8_t u_before_v = 0x01;        // COMD
constexpr std::uint8_t full_range = 0xc2;        // COMG
constexpr std::uint8_t progressive = 0x20;       // COMH
constexpr std::uint8_t version_field = 0x03;     // COMI
constexpr std::uint8_t level_control = 0x13;     // COMJ, with its two bits that must be set
constexpr std::uint8_t neutral_setting = 0x80;
constexpr int omnivision = 0x7fa2;

void set_up_colours(Chips& chips) {
  chips.write<SensorRegister>({{common_a, automatic_levels},
                               {common_d, u_before_v},
                               {common_g, full_range},
                               {saturation, neutral_setting},
                               {contrast, neutral_setting},
                               {brightness, neutral_setting},
                               {common_j, level_control}});
}

void set_up_vga_sensor(Chips& chips) {
  set_up_colours(chips);
  // The datasheet wants the exposure levels set again whenever the scan changes.
  chips.write<SensorRegister>({{common_h, progressive}, {white_level, 0x2e}, {black_level, 0x7c}});
}

constexpr std::array<SensorMode, 2> ov7610_modes = {{
    {{640, 480}, false, {0x38, 0xda, 0x05, 0xf5}},
    {{320, 240}, true, {0x38, 0xda, 0x05, 0xf5}},
}};
constexpr std::array<SensorMode, 2> ov7620_modes = {{
    {{640, 480}, false, {0x2f, 0xcf, 0x05, 0xf5}},
    {{320, 240}, true, {0x2f, 0xcf, 0x05, 0xf5}},
}};
constexpr std::array<SensorMode, 4> ov6620_modes = {{
    {{352, 288}, false, {0x38, 0xea, 0x05, 0x96}},
    {{320, 240}, false, {0x40, 0xe2, 0x10, 0x89}},
    {{176, 144}, true, {0x38, 0xea, 0x05, 0x96}},
    {{160, 120}, true, {0x40, 0xe2, 0x10, 0x89}},
}};

constexpr std::array<std::uint8_t, 2> sensor_ids = {0x42, 0xc0};
// The OV7110 has the OV7610's identity.
constexpr std::array<SensorType, 4> sensor_types = {{
    {"OV7610 or OV7110", 0x42, 3, 30, ov7610_modes, set_up_vga_sensor},
    {"OV7620", 0x42, 0, 30, ov7620_modes, set_up_vga_sensor},
    {"OV7620AE", 0x42, 1, 30, ov7620_modes, set_up_vga_sensor},
    {"OV6620", 0xc0, 1, 30, ov6620_modes, set_up_colours},
}};

/// A real sensor takes a moment to come out of its reset.
const SensorType& identify(Chips& chips, std::uint8_t write_id) {
  constexpr int tries = 4;
  constexpr std::chrono::milliseconds pause{50};
  for (int attempt = 1;; ++attempt) {
    int manufacturer = chips.read(manufacturer_high) << 8;
    manufacturer |= chips.read(manufacturer_low);
    const int version = chips.read(common_i) & version_field;
    for (const SensorType& type : sensor_types) {
      if (manufacturer == omnivision && type.write_id == write_id && type.version == version) {
        return type;
      }
    }
    if (attempt == tries) {
      throw CameraError(fmt::format(
          "unknown sensor at SCCB ID {:#04x}: its manufacturer ID is {:#06x} (OmniVision's is "
          "{:#06x}) and its version {}",
          write_id, manufacturer, omnivision, version));
    }
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace

const SensorType& start_sensor(Chips& chips) {
  for (const std::uint8_t write_id : sensor_ids) {
    chips.select_sensor(write_id);
    try {
      chips.write(common_a, soft_reset);
    } catch (const NoAcknowledge&) {
      continue;
    }
    const SensorType& type = identify(chips, write_id);
    type.set_up(chips);
    return type;
  }
  throw CameraError(fmt::format("no sensor: nothing acknowledges SCCB ID {:#04x} or {:#04x}",
                                sensor_ids[0], sensor_ids[1]));
}

void set_sensor_mode(Chips& chips, const SensorMode& mode, int divisor) {
  chips.write<SensorRegister>({{common_c, mode.quarter ? quarter_size : std::uint8_t{0}},
                               {SensorRegister::clock, static_cast<std::uint8_t>(divisor - 1)},
                               {window_left, mode.window[0]},
                               {window_right, mode.window[1]},
                               {window_top, mode.window[2]},
                               {window_bottom, mode.window[3]}});
}

}  // namespace ovcam::host
