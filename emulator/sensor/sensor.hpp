// An OmniVision image sensor: an SCCB slave on one side, a video port on the other.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "emulator/core/events.hpp"
#include "emulator/core/register_file.hpp"
#include "emulator/core/seam.hpp"
#include "emulator/sccb/slave.hpp"
#include "emulator/sensor/models.hpp"
#include "emulator/sensor/video_port.hpp"
#include "emulator/sensor/view.hpp"

namespace ovcam::emulator::sensor {

struct Options {
  Optics optics = Optics::ideal;
  std::uint64_t seed = 0;
  bool stamp = false;
  /// The pins CS2 to CS0, from 0 to 7. Without it the MID pin is low and the ID is the model's.
  std::optional<int> chip_select;
};

/// What the registers ask for now.
struct Status {
  /// Fields that show a picture.
  double frames_per_second = 0;
  Size window;
  bool interlaced = false;
  Duration exposure{0};
  double gain = 1;
  /// Of exposure and gain together. At 1, the picture equals a scene in a light of level 1.
  double sensitivity = 1;
};

/// A field on its way to the video port, after the stamp.
struct Output {
  /// A tap may change the samples, but not the size.
  Picture* picture = nullptr;
  /// Set it to send the field before in place of this one, if it has the same size.
  bool repeat_last = false;
};

/// What a frame was made from.
struct Filming {
  /// As the stamp shows it.
  std::uint32_t frame_number = 0;
  /// Null for a covered lens.
  const Picture* scene = nullptr;
  Light light;
  Duration exposure{0};
  bool stamped = false;
};

/// The mistakes and notices that any sensor gives.
[[nodiscard]] std::span<const Rule* const> sensor_rules();

class Sensor final : public sccb::Slave, public VideoPort {
 public:
  Sensor(const Model& model, const Options& options, View& view, Events& events);
  ~Sensor() override;

  bool select(std::uint8_t id) override;
  void receive(std::uint8_t byte) override;
  std::uint8_t send() override;
  void miss_ninth_bit() override;

  FieldTiming begin_field(Duration time) override;
  const Picture& read_out(std::uint32_t frame_number) override;
  [[nodiscard]] bool ready(Duration time) override;
  void reset() override;
  void set_power_down(bool powered_down) override;
  void set_clock_divisor(int divisor) override;

  [[nodiscard]] const Model& model() const;
  [[nodiscard]] RegisterFile& registers();
  [[nodiscard]] Status status() const;
  void set_stamp(bool stamp);

  /// A copy of the scene at the time of the last read_out(), in 4:2:2. Black for a covered lens.
  [[nodiscard]] Picture filmed_scene();

  Seam<FieldTiming> sync;
  /// Connect it only while a fault needs it, since it costs the memory of a second field.
  Seam<Output> output;
  /// For whoever compares the host's pictures with the scene. A tap changes nothing.
  Seam<Filming> filming;

 private:
  struct Blocks;
  std::unique_ptr<Blocks> blocks_;
};

}  // namespace ovcam::emulator::sensor
