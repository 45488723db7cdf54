// Reads what a camera is made of.
#pragma once

#include "scenario/reader/chip_models.hpp"

namespace ovcam::scenario::reader {

/// Changes `camera` by the keys of `value`, and gives the chips that it then has.
ChipModels read_camera(const Value& value, CameraSpec& camera);

/// Reads `cameras`, which is a count or a list, and `camera`, from which a list's items start.
ChipModels read_cameras(const Value& cameras, const Value& common, Scenario& scenario);

}  // namespace ovcam::scenario::reader
