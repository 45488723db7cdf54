// Shapes, text and pictures that move by keyframes.
#pragma once

#include "scenes/composition.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// It reads the file of a picture layer, and throws InputError if that fails.
[[nodiscard]] Painter make_layer(const Layer& layer, Size size);

}  // namespace ovcam::scenes
