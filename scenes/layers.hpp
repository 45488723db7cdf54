// Shapes, text and pictures that move by keyframes.
#pragma once

#include "scenes/composition.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

// These read the file of a picture layer, and throw InputError if that fails.

/// What it has unless it says otherwise.
[[nodiscard]] Size natural_size(const Layer& layer);
[[nodiscard]] Painter make_layer(const Layer& layer, Size size);

}  // namespace ovcam::scenes
