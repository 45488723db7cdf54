// Finds an OV511 camera's sensor, and sets it up.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "host/register_io.hpp"
#include "picture/picture.hpp"

namespace ovcam::host {

struct SensorMode {
  Size size;
  bool quarter = false;
  /// Left, right, top and bottom.
  std::array<std::uint8_t, 4> window{};
};

struct SensorType {
  std::string_view name;
  std::uint8_t write_id = 0;
  /// The low bits of COMI.
  std::uint8_t version = 0;
  /// With an undivided clock.
  int frames_per_second = 0;
  /// The first is the largest.
  std::span<const SensorMode> modes;
  std::span<const Setting<SensorRegister>> settings;
};

/// Resets the sensor and gives it the settings for a true picture. Throws CameraError.
[[nodiscard]] const SensorType& start_sensor(RegisterIo& io);

/// The sensor's clock is divided by `divisor`, from 1 to 64.
void set_sensor_mode(RegisterIo& io, const SensorMode& mode, int divisor);

}  // namespace ovcam::host
