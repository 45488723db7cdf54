// Scenes from pictures, folders and video. All of this waits for the disk.
#pragma once

#include "scenes/composition.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// The file of `spec`, without its layers. Throws InputError; later failures go to `report`.
[[nodiscard]] Composition open_file(const Spec& spec, Size size, FailureReport report);

}  // namespace ovcam::scenes
