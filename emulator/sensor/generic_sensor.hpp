// A webcam's sensor with its image processor. It follows no datasheet, and has no registers: its
// bridge sets it directly, and it sees the scene at the size that it sends.
#pragma once

#include <chrono>
#include <optional>

#include "emulator/sensor/image_sensor.hpp"

namespace ovcam::emulator::sensor {

/// The defaults leave the picture equal to the scene.
struct PictureControls {
  /// In levels.
  int brightness = 0;
  double contrast = 1;
  double saturation = 1;
  double gain = 1;
  // Nothing is automatic.
  std::optional<Duration> exposure;
  std::optional<int> temperature;
  /// The mains frequency whose flicker the automatic exposure avoids, or 0.
  int mains = 0;
};

[[nodiscard]] const Model& generic_model();

class GenericSensor final : public ImageSensor {
 public:
  /// With no gain and in light of level 1, this shows the scene as it is drawn.
  static constexpr std::chrono::microseconds usual_exposure{15'600};
  /// The range of the white balance, in kelvin.
  static constexpr int lowest_temperature = 2000;
  static constexpr int highest_temperature = 10'000;

  GenericSensor(const Model& model, const Options& options, View& view, Events& events);

  void set_mode(Size size, Duration period);
  /// They act from the next field on.
  void set_controls(const PictureControls& controls) { controls_ = controls; }
  /// What the white balance stands at, in kelvin.
  [[nodiscard]] int temperature() const { return temperature_; }

  FieldTiming begin_field(Duration time) override;
  const Picture& read_out(std::uint32_t frame_number) override;
  void reset() override;
  void set_power_down(bool powered_down) override { powered_down_ = powered_down; }
  void set_clock_divisor(int /*divisor*/) override {}

  [[nodiscard]] RegisterFile& registers() override { return no_registers_; }
  [[nodiscard]] Status status() const override;
  [[nodiscard]] Size scene_size() const override { return size_; }

 private:
  void step_exposure();
  void step_white_balance();
  void expose(Picture& picture) const;
  [[nodiscard]] bool changes_scene() const;

  RegisterFile no_registers_;
  Size size_;
  Duration period_ = std::chrono::milliseconds(40);
  PictureControls controls_;
  bool powered_down_ = false;

  // The field that has begun.
  std::uint64_t field_number_ = 0;
  Duration time_{0};
  Light light_;
  Duration exposure_ = usual_exposure;
  /// Exposure and automatic gain together, against the usual exposure.
  double sensitivity_ = 1;
  int temperature_ = Light{}.temperature;
  /// The scene's brightness against mid-grey. Only realistic optics meter it.
  double scene_level_ = 1;
};

}  // namespace ovcam::emulator::sensor
