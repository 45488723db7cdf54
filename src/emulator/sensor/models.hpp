// The sensors that a camera can have. They share one design, and differ in this data.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "emulator/core/register_map.hpp"
#include "picture/picture.hpp"

namespace ovcam::emulator::sensor {

struct Model {
  /// As scenarios spell it, such as "ov7610".
  std::string_view name;
  std::string_view summary;
  /// The pixels that see the scene.
  Size array;
  /// The SCCB ID for a write, with the chip-select pins low.
  std::uint8_t id;
  RegisterMap registers;
};

/// The first is the default.
[[nodiscard]] std::span<const Model> models();
/// Null for an unknown name.
[[nodiscard]] const Model* find_model(std::string_view name);

}  // namespace ovcam::emulator::sensor
