#include "scenes/rescale.hpp"

#include <algorithm>
#include <cmath>

#include "scenes/catalogue.hpp"
#include "scenes/layers.hpp"

namespace ovcam::scenes {
namespace {

void multiply(std::optional<double>& value, double factor) {
  if (value) {
    *value *= factor;
  }
}

void rescale_layer(Layer& layer, double across, double down) {
  std::vector<Placement*> placements = {&layer.placement};
  for (Keyframe& keyframe : layer.keyframes) {
    placements.push_back(&keyframe.placement);
  }
  if (std::ranges::none_of(placements,
                           [](const Placement* one) { return one->width || one->height; })) {
    layer.placement.height = natural_size(layer).height;
  }
  const bool stretches = layer.kind == Layer::Kind::rectangle &&
                         std::ranges::any_of(placements, [](const Placement* one) {
                           return one->width && one->height && one->width != one->height;
                         });
  for (Placement* placement : placements) {
    multiply(placement->x, across);
    multiply(placement->y, down);
    multiply(placement->width, stretches ? across : std::min(across, down));
    multiply(placement->height, stretches ? down : std::min(across, down));
  }
}

}  // namespace

Spec rescaled(const Spec& spec, Size from, Size to) {
  if (from == to) {
    return spec;
  }
  const double across = 1.0 * to.width / from.width;
  const double down = 1.0 * to.height / from.height;
  const double factor = std::min(across, down);
  Spec result = spec;
  if (const Pattern* pattern = spec.file.empty() ? find_pattern(spec.pattern) : nullptr) {
    const Spec given = resolve_parameters(spec, pattern->parameters);
    for (const auto length : {&Spec::cell, &Spec::radius, &Spec::speed}) {
      multiply(result.*length = given.*length, factor);
    }
    // A grain of one pixel is the hardest to compress, at any size.
    if (result.cell) {
      result.cell = given.cell == 1 ? 1 : std::max(1.0, std::round(*result.cell));
    }
  }
  for (Layer& layer : result.layers) {
    rescale_layer(layer, across, down);
  }
  return result;
}

}  // namespace ovcam::scenes
