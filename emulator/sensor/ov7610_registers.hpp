// The register table from which every model's is derived.
#pragma once

#include <vector>

#include "emulator/core/register_map.hpp"

namespace ovcam::emulator::sensor {

[[nodiscard]] std::vector<Register> ov7610_registers();

}  // namespace ovcam::emulator::sensor
