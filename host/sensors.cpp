#include "host/sensors.hpp"

#include <chrono>
#include <thread>

#include <fmt/format.h>

namespace ovcam::host {
namespace {

using enum SensorRegister;

constexpr std::uint8_t soft_reset = 0x80;     // COMA
constexpr std::uint8_t quarter_size = 0x20;   // COMC
constexpr std::uint8_t version_field = 0x03;  // COMI
constexpr int omnivision = 0x7fa2;

// What a true picture needs beyond the values after reset: U before V, the full range, a
// progressive scan with its exposure levels, and the bits that the datasheet prescribes.
using SensorSetting = Setting<SensorRegister>;
constexpr auto ov7610_settings = std::to_array<SensorSetting>({{common_d, 0x01},
                                                               {common_e, 0x1c},
                                                               {white_level, 0x10},
                                                               {black_level, 0x8a},
                                                               {common_f, 0xa2},
                                                               {common_g, 0xc2},
                                                               {common_h, 0x24},
                                                               {frame_rate_high, 0x04},
                                                               {common_j, 0x93}});
constexpr auto ov7620_settings = std::to_array<SensorSetting>({{common_e, 0x18},
                                                               {white_level, 0x3a},
                                                               {black_level, 0x60},
                                                               {common_f, 0xa2},
                                                               {common_g, 0xea},
                                                               {common_h, 0x22},
                                                               {frame_rate_high, 0x10},
                                                               {common_j, 0x91}});
constexpr auto ov6620_settings =
    std::to_array<SensorSetting>({{common_c, 0x04}, {common_f, 0xb2}, {bias_adjust, 0xd2}});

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
    {"OV7610 or OV7110", 0x42, 3, 30, ov7610_modes, ov7610_settings},
    {"OV7620", 0x42, 0, 30, ov7620_modes, ov7620_settings},
    {"OV7620AE", 0x42, 1, 30, ov7620_modes, ov7620_settings},
    {"OV6620", 0xc0, 1, 30, ov6620_modes, ov6620_settings},
}};

/// A real sensor takes a moment to come out of its reset.
const SensorType& identify(RegisterIo& io, std::uint8_t write_id) {
  constexpr int tries = 4;
  constexpr std::chrono::milliseconds pause{50};
  for (int attempt = 1;; ++attempt) {
    int manufacturer = io.read(manufacturer_high) << 8;
    manufacturer |= io.read(manufacturer_low);
    const int version = io.read(common_i) & version_field;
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

const SensorType& start_sensor(RegisterIo& io) {
  for (const std::uint8_t write_id : sensor_ids) {
    io.select_sensor(write_id);
    try {
      io.write(common_a, soft_reset);
    } catch (const NoAcknowledge&) {
      continue;
    }
    const SensorType& type = identify(io, write_id);
    for (const auto& [address, value] : type.settings) {
      io.write(address, value);
    }
    return type;
  }
  throw CameraError(fmt::format("no sensor: nothing acknowledges SCCB ID {:#04x} or {:#04x}",
                                sensor_ids[0], sensor_ids[1]));
}

void set_sensor_mode(RegisterIo& io, const SensorMode& mode, int divisor) {
  io.write(common_c, (io.read(common_c) & ~quarter_size) | (mode.quarter ? quarter_size : 0));
  io.write<SensorRegister>({{SensorRegister::clock, static_cast<std::uint8_t>(divisor - 1)},
                            {window_left, mode.window[0]},
                            {window_right, mode.window[1]},
                            {window_top, mode.window[2]},
                            {window_bottom, mode.window[3]}});
}

}  // namespace ovcam::host
