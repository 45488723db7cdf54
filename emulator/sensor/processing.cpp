#include "emulator/sensor/processing.hpp"

#include <algorithm>
#include <cmath>

#include "emulator/sensor/fields.hpp"
#include "picture/color.hpp"
#include "support/portable_math.hpp"

namespace ovcam::emulator::sensor {
namespace {

constexpr int millivolts_per_level = 2;
constexpr int brightness_millivolts = 100;

double gamma_of(const Settings& settings) {
  if (!settings.is_set(field::gamma)) {
    return 1;
  }
  const double strength = 0.95 - 0.05 * settings.get(field::gamma_trim);
  return 1 - strength * (settings.is_set(field::gamma_045) ? 0.55 : 0.5);
}

double converter_gain(const Settings& settings) {
  return std::array{1.0, 0.9, 0.84, 0.75}[settings.get(field::adc_reference)];
}

double contrast_of(const Settings& settings, const Settings& calibration) {
  if (!settings.model().contrast_by_gamma) {
    return 1 + settings.deflection(field::contrast) / 2;
  }
  const unsigned neutral = calibration.get(field::y_gamma);
  return settings.is_set(field::y_gamma_enable)
             ? 1 + settings.deflection(field::y_gamma, {neutral, neutral}) / 2
             : 1;
}

double brightness_of(const Settings& settings) {
  return settings.is_set(field::auto_level) ? 0
                                            : settings.deflection(field::brightness) *
                                                  brightness_millivolts / millivolts_per_level;
}

int offset_of(const Settings& settings, const BitField& increase, const BitField& amount) {
  if (!settings.is_set(field::manual_offsets)) {
    return 0;
  }
  return settings.is_set(increase) ? settings.get(amount) : -settings.get(amount);
}

EdgeGain aperture_of(const Settings& settings) {
  if (!settings.is_set(field::aperture)) {
    return {};
  }
  return {std::array{0, 16, 32, 64}[settings.get(field::aperture_gain)],
          (8 << settings.get(field::aperture_coring)) / millivolts_per_level};
}

}  // namespace

template <class Function>
Processing::Curve Processing::Curve::of(Function function) {
  Curve curve{.straight = true};
  for (int level = 0; level < 256; ++level) {
    curve.levels[level] = clamp_sample(static_cast<int>(std::lround(function(level))));
    curve.straight = curve.straight && curve.levels[level] == level;
  }
  return curve;
}

void Processing::Curve::apply(std::uint8_t* samples, int count) const {
  if (!straight) {
    std::transform(samples, samples + count, samples,
                   [this](std::uint8_t level) { return levels[level]; });
  }
}

Processing::Processing(const Settings& settings, const Settings& calibration)
    : aperture_(aperture_of(settings)), lens_(aperture_of(calibration)) {
  // RGB samples go round the matrix and all that follows it on the Y channel.
  const bool yuv = !settings.is_set(field::rgb);
  const double gamma = gamma_of(settings) / gamma_of(calibration);
  const double converter = converter_gain(settings) / converter_gain(calibration);
  const double contrast = yuv ? contrast_of(settings, calibration) : 1;
  const double saturation =
      yuv ? 1 + settings.deflection(field::saturation, settings.model().saturation) : 1;
  const double lift =
      (yuv ? brightness_of(settings) : 0) + offset_of(settings, field::y_increase, field::y_offset);

  y_ = Curve::of([&](int level) {
    const double bent =
        gamma == 1 || level == 0 ? level : 255 * portable::pow(level / 255.0, gamma);
    return bent * contrast * converter + lift;
  });
  const auto chroma_curve = [&](int offset) {
    return Curve::of([&](int level) {
      return neutral_chroma + (level - neutral_chroma) * saturation * converter + offset;
    });
  };
  u_ = chroma_curve(offset_of(settings, field::u_increase, field::u_offset));
  v_ = chroma_curve(offset_of(settings, field::v_increase, field::v_offset));

  if (!yuv) {
    aperture_ = lens_;
  } else if (settings.is_set(field::sharpen)) {
    sharpness_ = static_cast<int>(-32 * settings.deflection(field::sharpness));
  }
}

void Processing::apply(const Row& row) const {
  y_.apply(row.y, row.width);
  u_.apply(row.u, row.pairs);
  v_.apply(row.v, row.pairs);
  if (aperture_ != lens_ || sharpness_ != 0) {
    sharpen({row.y, row.y + row.width}, sharpness_, aperture_, lens_);
  }
}

}  // namespace ovcam::emulator::sensor
