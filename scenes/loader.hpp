// Makes a scene when it is first needed, in the background if it has files.
#pragma once

#include <cstdint>
#include <memory>

#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// Returns at once. Files start to load at the first ready() or render(), and stop if the scene
/// is dropped. If one fails, `report` hears of it and the scene is black. `spec` counts in pixels
/// of `layout`.
[[nodiscard]] std::unique_ptr<Scene> load_scene(std::shared_ptr<const Spec> spec, Size layout,
                                                Size size, std::uint64_t seed,
                                                FailureReport report);

}  // namespace ovcam::scenes
