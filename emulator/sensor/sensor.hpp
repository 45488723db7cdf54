// An OmniVision image sensor: an SCCB slave on one side, a video port on the other.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "emulator/core/events.hpp"
#include "emulator/sccb/slave.hpp"
#include "emulator/sensor/image_sensor.hpp"

namespace ovcam::emulator::sensor {

/// The mistakes and notices that any sensor gives.
[[nodiscard]] std::span<const Rule* const> sensor_rules();

class Sensor final : public sccb::Slave, public ImageSensor {
 public:
  Sensor(const Model& model, const Options& options, View& view, Events& events);
  ~Sensor() override;

  bool select(std::uint8_t id) override;
  void receive(std::uint8_t byte) override;
  std::uint8_t send() override;
  void miss_ninth_bit() override;

  FieldTiming begin_field(Duration time) override;
  const Picture& read_out(std::uint32_t frame_number) override;
  void reset() override;
  void set_power_down(bool powered_down) override;
  void set_clock_divisor(int divisor) override;

  [[nodiscard]] RegisterFile& registers() override;
  [[nodiscard]] Status status() const override;

 private:
  struct Blocks;
  std::unique_ptr<Blocks> blocks_;
};

}  // namespace ovcam::emulator::sensor
