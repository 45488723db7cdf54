#include "emulator/sensor/meter.hpp"

#include <algorithm>
#include <cstdlib>

#include "emulator/sensor/fields.hpp"
#include "picture/color.hpp"

namespace ovcam::emulator::sensor {
namespace {

constexpr double metered_grey = 118;
/// It is odd so that it falls in step with no pattern of even cells.
constexpr int meter_spacing = 13;

/// S-AWB leaves out what is too dark, too bright or too colourful to be grey.
bool could_be_grey(Yuv sample, const Settings& settings) {
  const int percent = sample.y * 100 / 255;
  const int chroma = std::abs(sample.u - neutral_chroma) + std::abs(sample.v - neutral_chroma);
  return percent >= 10 + 10 * settings.get(field::awb_lower_level) &&
         percent <= 70 + 10 * settings.get(field::awb_upper_level) &&
         chroma * 5 <= neutral_chroma * (1 + settings.get(field::awb_chroma_limit));
}

}  // namespace

Reading Reading::lit_by(const Light& light) const {
  const Balance lamp = tint_of(light);
  return {level * light.level, {tint.red * lamp.red, tint.blue * lamp.blue}, of_scene};
}

Reading meter(const Picture& scene, const Settings& settings) {
  const Size size = scene.size();
  const Size margin =
      settings.is_set(field::center_metering) ? Size{size.width / 4, size.height / 4} : Size{};
  const bool smart = settings.is_set(field::smart_awb);
  int luma = 0;
  int count = 0;
  // A little grey to start with keeps a few samples from swinging the balance.
  int red = 2048;
  int green = red;
  int blue = red;
  for (int y = margin.height + meter_spacing / 2; y < size.height - margin.height;
       y += meter_spacing) {
    for (int x = margin.width + meter_spacing / 2; x < size.width - margin.width;
         x += meter_spacing) {
      const Yuv sample{scene.y.row(y)[x], scene.u.row(y)[x / 2], scene.v.row(y)[x / 2]};
      luma += sample.y;
      ++count;
      if (!smart || could_be_grey(sample, settings)) {
        const Rgb color = to_rgb(sample);
        red += color.r;
        green += color.g;
        blue += color.b;
      }
    }
  }
  return {luma / (count * metered_grey), {1.0 * red / green, 1.0 * blue / green}, true};
}

double metered_level(const Plane& luma) {
  int sum = 0;
  int count = 0;
  for (int y = meter_spacing / 2; y < luma.height(); y += meter_spacing) {
    for (int x = meter_spacing / 2; x < luma.width(); x += meter_spacing, ++count) {
      sum += luma.row(y)[x];
    }
  }
  return sum / (count * metered_grey);
}

}  // namespace ovcam::emulator::sensor
