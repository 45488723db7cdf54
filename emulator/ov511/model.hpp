// The OV511+ and the older OV511, which differ only in data.
#pragma once

#include <string_view>

#include "descriptors/ov511.hpp"
#include "emulator/core/register_map.hpp"

namespace ovcam::emulator::ov511 {

struct Model {
  descriptors::Product product;
  RegisterMap registers;
};

/// The custom ID of a generic camera, at which drivers look for no TV decoder or tuner.
inline constexpr std::uint8_t generic_custom_id = 4;

[[nodiscard]] const Model& plus_model();
[[nodiscard]] const Model& original_model();

}  // namespace ovcam::emulator::ov511
