#include "scenes/layers.hpp"

#include "scenes/file_info.hpp"
#include "scenes/font.hpp"
#include "scenes/motion.hpp"
#include "scenes/picture_layer.hpp"

namespace ovcam::scenes {

Size natural_size(const Layer& layer) {
  constexpr int shape_side = 64;
  constexpr int dot_side = 4;
  if (layer.kind == Layer::Kind::picture) {
    return file_info(layer.picture)->size;
  }
  if (layer.kind == Layer::Kind::text) {
    return {std::max(font::width(layer.text), 1) * dot_side, font::capital_height * dot_side};
  }
  return {shape_side, shape_side};
}

Painter make_layer(const Layer& layer, Size size) {
  if (layer.kind == Layer::Kind::picture) {
    return make_picture_layer(layer, size);
  }
  const Motion motion(layer, size, natural_size(layer));
  const Rgb color = layer.color.value_or(Rgb{255, 255, 255});
  return {[motion, color, kind = layer.kind, text = layer.text](Canvas& canvas, Time time) {
            const auto [box, weight] = motion.at(time);
            if (kind == Layer::Kind::text) {
              canvas.text(text, box, color, weight);
            } else if (kind == Layer::Kind::ellipse) {
              canvas.ellipse(box, color, weight);
            } else {
              canvas.rectangle(box, color, weight);
            }
          },
          motion.rests_at()};
}

}  // namespace ovcam::scenes
