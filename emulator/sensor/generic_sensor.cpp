#include "emulator/sensor/generic_sensor.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "emulator/sensor/amplifier.hpp"
#include "emulator/sensor/lighting.hpp"
#include "emulator/sensor/meter.hpp"
#include "emulator/sensor/noise.hpp"
#include "picture/color.hpp"

namespace ovcam::emulator::sensor {
namespace {

/// Stretches levels about the middle, and then shifts them.
class LevelMap {
 public:
  LevelMap(double factor, int shift) : changes_(factor != 1 || shift != 0) {
    constexpr int middle = 128;
    for (int level = 0; changes_ && level < std::ssize(table_); ++level) {
      table_[level] =
          clamp_sample(middle + shift + static_cast<int>(std::lround((level - middle) * factor)));
    }
  }

  void apply(Plane& plane) const {
    if (changes_) {
      std::ranges::transform(plane.samples(), plane.samples().begin(),
                             [this](std::uint8_t level) { return table_[level]; });
    }
  }

 private:
  bool changes_;
  std::array<std::uint8_t, 256> table_{};
};

}  // namespace

const Model& generic_model() {
  static const Model model{.name = "generic",
                           .summary = "The sensor of the standard webcam, which has no registers",
                           .array = {640, 480},
                           .id = 0,
                           .registers = {.chip = "generic"},
                           .on_sccb = false};
  return model;
}

GenericSensor::GenericSensor(const Model& model, const Options& options, View& view, Events& events)
    : ImageSensor(model, options, view),
      no_registers_(model.registers, events),
      size_(model.array) {}

void GenericSensor::set_mode(Size size, Duration period) {
  size_ = size;
  period_ = period;
  if (view().scene) {
    view().scene->resize(size);
  }
}

void GenericSensor::reset() {
  controls_ = {};
  exposure_ = usual_exposure;
  sensitivity_ = scene_level_ = 1;
  temperature_ = Light{}.temperature;
}

Status GenericSensor::status() const {
  return {.frames_per_second = powered_down_ ? 0 : 1 / Seconds(period_).count(),
          .window = size_,
          .exposure = exposure_,
          .gain = controls_.gain * sensitivity_ * Seconds(usual_exposure) / exposure_,
          .sensitivity = controls_.gain * sensitivity_};
}

FieldTiming GenericSensor::begin_field(Duration time) {
  ++field_number_;
  time_ = time;
  light_ = view().light;
  step_exposure();
  step_white_balance();
  return sync.pass({.period = period_,
                    .line_period = period_ / size_.height,
                    .window = size_,
                    .vsync = !powered_down_});
}

void GenericSensor::step_exposure() {
  if (controls_.exposure) {
    exposure_ = std::min(*controls_.exposure, period_);
    sensitivity_ = Seconds(exposure_) / usual_exposure;
    return;
  }
  constexpr double most_gain = 8;
  constexpr double least = 1.0 / 128;
  const double most = most_gain * Seconds(period_) / usual_exposure;
  const double wanted = 1 / std::clamp(light_.level * scene_level_, 1 / most, 1 / least);
  // It goes half the way in each frame, on a scale of stops.
  sensitivity_ =
      std::abs(wanted / sensitivity_ - 1) < 0.02 ? wanted : std::sqrt(sensitivity_ * wanted);
  exposure_ = std::min(std::chrono::round<Duration>(sensitivity_ * usual_exposure), period_);
  // Whole pulses of the lamps give every row the same light. Gain makes up the rest.
  if (controls_.mains > 0) {
    const Duration pulse = Duration(std::chrono::seconds(1)) / (2 * controls_.mains);
    exposure_ = exposure_ < pulse ? exposure_ : exposure_ / pulse * pulse;
  }
}

void GenericSensor::step_white_balance() {
  constexpr int close_enough = 50;
  const int wanted = std::clamp(light_.temperature, lowest_temperature, highest_temperature);
  temperature_ = controls_.temperature.value_or(
      std::abs(wanted - temperature_) < close_enough ? wanted : (wanted + temperature_) / 2);
}

bool GenericSensor::changes_scene() const {
  return options().optics == Optics::realistic || light_ != Light{} || sensitivity_ != 1 ||
         temperature_ != light_.temperature || controls_.gain != 1;
}

const Picture& GenericSensor::read_out(std::uint32_t frame_number) {
  const Picture* scene = scene_at(time_);
  filming.pass({frame_number, scene, light_, exposure_, options().stamp});
  const bool is_plain = !changes_scene() && controls_.brightness == 0 && controls_.contrast == 1 &&
                        controls_.saturation == 1;
  // That saves a copy of up to 4 MB.
  if (scene != nullptr && is_plain && !options().stamp && !output.connected()) {
    return *scene;
  }
  Picture& picture = begin_picture();
  if (scene != nullptr) {
    picture = *scene;
  } else {
    picture = Picture(size_, Chroma::yuv422);
  }
  if (options().optics == Optics::realistic) {
    scene_level_ = metered_level(picture.y);
  }
  if (changes_scene()) {
    expose(picture);
  }
  LevelMap(controls_.contrast, controls_.brightness).apply(picture.y);
  const LevelMap saturation(controls_.saturation, 0);
  saturation.apply(picture.u);
  saturation.apply(picture.v);
  return finish_picture(frame_number);
}

void GenericSensor::expose(Picture& picture) const {
  const Balance lamp = tint_of(light_);
  const Balance assumed = tint_of({.temperature = temperature_});
  const double level = light_.level * sensitivity_ * controls_.gain;
  const Flicker flicker(light_, exposure_);
  // The OV7610's figures start at a gain of 1.
  Noise noise(options().seed, field_number_, std::max(status().gain, 1.0), true);
  const int height = picture.y.height();
  for (int y = 0; y < height; ++y) {
    const Row row(picture, y);
    const double gain = level * flicker.at(time_ + period_ * y / height);
    amplify(row, {gain * lamp.red / assumed.red, gain, gain * lamp.blue / assumed.blue});
    if (options().optics == Optics::realistic) {
      noise.add(row, y, 0);
    }
  }
}

}  // namespace ovcam::emulator::sensor
