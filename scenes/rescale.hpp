// Makes a scene look the same at another size.
#pragma once

#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// `spec` counts in pixels of `from`, and the result in those of `to`. Places keep their share of
/// each side. Shapes are kept, but for an oblong rectangle, which stretches with the picture.
/// It reads the headers of pictures, and throws InputError if that fails.
[[nodiscard]] Spec rescaled(const Spec& spec, Size from, Size to);

}  // namespace ovcam::scenes
