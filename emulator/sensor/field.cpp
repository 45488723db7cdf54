#include "emulator/sensor/field.hpp"

#include "emulator/sensor/amplifier.hpp"
#include "emulator/sensor/array.hpp"
#include "emulator/sensor/fields.hpp"
#include "emulator/sensor/noise.hpp"
#include "emulator/sensor/processing.hpp"
#include "picture/prefetch.hpp"

namespace ovcam::emulator::sensor {

void Field::film(const Picture* scene, const Settings& calibration, const Options& options,
                 Picture& picture) const {
  const bool color = settings.model().color && !settings.is_set(field::black_and_white);
  const auto bias = [this](const BitField& bits) {
    return 1 + settings.deflection(bits, {0x20, 0x24}) / 4;
  };
  const Balance tint = tint_of(light);
  const double red = color ? tint.red * exposure.balance.red * bias(field::red_bias) : 1;
  const double blue = color ? tint.blue * exposure.balance.blue * bias(field::blue_bias) : 1;
  const double level = light.level * exposure.sensitivity();

  ArrayReader array(scene, settings, calibration, scan, timing.odd);
  const Flicker flicker(light, exposure.time);
  Noise noise(options.seed, number, exposure.gain, color);
  const Processing processing(settings, calibration);

  picture.resize(scan.window, Chroma::yuv422);
  for (int y = 0; y < scan.window.height; ++y) {
    const Row row(picture, y);
    prefetch_after(picture, y);
    array.read(y, row);
    if (settings.is_set(field::color_bars)) {
      continue;  // the pattern is digital, and joins after these stages
    }
    const double gain = level * flicker.at(time + scan.first_line() + y * scan.row_period());
    amplify(row, {gain * red, gain, gain * blue});
    if (options.optics == Optics::realistic) {
      noise.add(row, array.array_row(y), scan.left);
    }
    processing.apply(row);
  }
}

}  // namespace ovcam::emulator::sensor
