#include "runner/verdict/pictures/control_check.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "runner/verdict/pictures/measures.hpp"

namespace ovcam::runner {
namespace {

using Effect = vm::PictureControl::Effect;
using ControlSetting = vm::Sample::Setting;

/// Without the stamp, and as much at the right, so that a mirror keeps it in place.
Picture middle_of(const Picture& picture) {
  const int margin = stamp_columns(picture.size());
  return part_of(with_full_chroma(picture), margin, 0,
                 {picture.y.width() - 2 * margin, picture.y.height()});
}

double mean_level(const Plane& plane) {
  const ByteView samples = plane.samples();
  return std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
}

LevelFit fit_plane(const Plane& seen, const Plane& untouched, int side) {
  return fit_levels(tile_means(seen, side), tile_means(untouched, side));
}

/// From 0 for the same way round to 1 for turned.
double turn_of(const Plane& seen, const Plane& untouched, bool mirror) {
  const double straight = mean_difference(seen, untouched);
  return straight /
         std::max(straight + mean_difference(seen, turned(untouched, mirror, !mirror)), 1.0);
}

struct Gauge {
  Effect effect;
  std::string_view name;
  /// The least change that counts.
  double margin;
  double (*read)(const Picture& seen, const Picture& untouched);
};

constexpr auto gauges = std::to_array<Gauge>({
    {Effect::black_level, "the level of black", 8,
     [](const Picture& seen, const Picture& untouched) {
       return fit_plane(seen.y, untouched.y, luma_tile).offset;
     }},
    {Effect::luma_gain, "the gain of Y", 0.08,
     [](const Picture& seen, const Picture& untouched) {
       return fit_plane(seen.y, untouched.y, luma_tile).gain;
     }},
    {Effect::chroma_gain, "the gain of U and V", 0.1,
     [](const Picture& seen, const Picture& untouched) {
       return std::midpoint(fit_plane(seen.u, untouched.u, chroma_tile).gain,
                            fit_plane(seen.v, untouched.v, chroma_tile).gain);
     }},
    {Effect::detail, "the steepness of edges", 0.05,
     [](const Picture& seen, const Picture& untouched) {
       return detail_gain(seen.y, untouched.y);
     }},
    {Effect::red, "the mean of V", 4,
     [](const Picture& seen, const Picture&) { return mean_level(seen.v); }},
    {Effect::blue, "the mean of U", 4,
     [](const Picture& seen, const Picture&) { return mean_level(seen.u); }},
    {Effect::mean_luma, "the mean of Y", 8,
     [](const Picture& seen, const Picture&) { return mean_level(seen.y); }},
    {Effect::mirror, "the likeness to a mirrored picture", 0.5,
     [](const Picture& seen, const Picture& untouched) {
       return turn_of(seen.y, untouched.y, true);
     }},
    {Effect::flip, "the likeness to a picture upside down", 0.5,
     [](const Picture& seen, const Picture& untouched) {
       return turn_of(seen.y, untouched.y, false);
     }},
});

Failure control_failure(const vm::PictureControl& control, std::string_view what,
                        std::string_view detail) {
  const std::string signature = fmt::format("{} {}", control.name, what);
  return {FailureKind::wrong_control, signature,
          fmt::format("the control {}\n{}", signature, detail)};
}

/// Lamps leave no bands in a picture that is exposed for a whole number of their pulses.
std::optional<Failure> check_mains(const vm::PictureControl& control,
                                   std::span<const ControlSample> samples) {
  for (const ControlSample& sample : samples) {
    const int hertz = sample.setting == ControlSetting::mains_60 ? 60 : 50;
    const double seconds = std::chrono::duration<double>(sample.exposure).count();
    const double pulses = seconds * 2 * hertz;
    const bool filters = pulses > 0.5 && std::abs(pulses - std::round(pulses)) < 0.05;
    const bool is_off = sample.setting == ControlSetting::lowest;
    if (filters == is_off) {
      return control_failure(
          control,
          is_off ? "cannot be turned off" : fmt::format("does not stop flicker at {} Hz", hertz),
          fmt::format("the exposure is {:.1f} ms, which is {:.2f} pulses of a lamp at {} Hz",
                      1000 * seconds, pulses, hertz));
    }
  }
  return std::nullopt;
}

struct GaugeReading {
  double value = 0;
  double level = 0;
};

/// What is wrong with the levels at the lowest, the default and the highest value, or "".
std::string_view fault_in_range(GaugeReading low, GaugeReading standard, GaugeReading high,
                                double margin, bool has_neutral_default) {
  if (high.level - low.level < margin) {
    const bool moves = std::abs(standard.level - low.level) >= margin;
    return low.level - high.level >= margin ? "works the wrong way round"
           : moves                          ? "does not rise over its whole range"
                                            : "has no effect";
  }
  // A default that is near an end of the range need not differ from it.
  const auto stalls = [&](GaugeReading from, GaugeReading to) {
    return 4 * (to.value - from.value) >= high.value - low.value &&
           to.level - from.level < margin / 2;
  };
  return has_neutral_default && (stalls(low, standard) || stalls(standard, high))
             ? "does not rise over its whole range"
             : "";
}

}  // namespace

std::optional<Failure> check_control(const vm::PictureControl& control, const Picture& untouched,
                                     std::span<const ControlSample> samples) {
  if (control.effect == Effect::mains) {
    return check_mains(control, samples);
  }
  const Gauge& gauge = *std::ranges::find(gauges, control.effect, &Gauge::effect);
  const Picture before = middle_of(untouched);
  const auto read = [&](ControlSetting setting) -> std::optional<GaugeReading> {
    const auto found = std::ranges::find(samples, setting, &ControlSample::setting);
    if (found == samples.end()) {
      return std::nullopt;
    }
    return GaugeReading{static_cast<double>(found->value),
                        gauge.read(middle_of(found->picture), before)};
  };
  const double usual = gauge.read(before, before);
  const GaugeReading low = read(ControlSetting::lowest).value_or(GaugeReading{});
  const GaugeReading standard = read(ControlSetting::standard).value_or(GaugeReading{});
  const GaugeReading high = read(ControlSetting::highest).value_or(GaugeReading{});
  const std::string detail = fmt::format(
      "{} is {:.2f} at {}, {:.2f} at the default of {} and {:.2f} at {}; it was {:.2f} at first",
      gauge.name, low.level, low.value, standard.level, standard.value, high.level, high.value,
      usual);
  if (const std::string_view fault =
          fault_in_range(low, standard, high, gauge.margin, control.has_neutral_default);
      !fault.empty()) {
    return control_failure(control, fault, detail);
  }
  if (control.has_neutral_default && std::abs(standard.level - usual) > gauge.margin) {
    return control_failure(control, "does not come back at its default", detail);
  }
  const auto automatic = read(ControlSetting::automatic);
  if (const double away = std::abs(high.level - usual);
      automatic && away > gauge.margin &&
      std::abs(automatic->level - usual) > away - gauge.margin / 2) {
    return control_failure(
        control, "does not go back to automatic",
        fmt::format("{}, and is {:.2f} with the automatic control on", detail, automatic->level));
  }
  return std::nullopt;
}

}  // namespace ovcam::runner
