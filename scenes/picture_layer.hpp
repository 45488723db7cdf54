// A still or an animation as a layer. Memory holds only the part that can come into view, and no
// larger than it is ever shown.
#pragma once

#include <cstdint>
#include <span>

#include "scenes/composition.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

// Both throw InputError if a file cannot be read. `size` is the scene's.

[[nodiscard]] Painter make_picture_layer(const Layer& layer, Size size);

/// What one camera needs for them, at most.
[[nodiscard]] std::int64_t bytes_of_picture_layers(std::span<const Layer> layers, Size size);

}  // namespace ovcam::scenes
