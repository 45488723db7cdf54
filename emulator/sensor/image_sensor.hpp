// What all image sensors have in common, for faults, the timeline and the inspector.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/core/register_file.hpp"
#include "emulator/core/seam.hpp"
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

class ImageSensor : public VideoPort {
 public:
  ImageSensor(const Model& model, const Options& options, View& view)
      : model_(model), options_(options), view_(view) {}

  [[nodiscard]] bool ready(Duration time) final { return !view_.scene || view_.scene->ready(time); }

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] virtual RegisterFile& registers() = 0;
  [[nodiscard]] virtual Status status() const = 0;
  /// The size at which it sees the scene.
  [[nodiscard]] virtual Size scene_size() const { return model_.array; }
  void set_stamp(bool stamp) { options_.stamp = stamp; }

  /// A copy of the scene at the time of the last read_out(), in 4:2:2. Black for a covered lens.
  [[nodiscard]] Picture filmed_scene();

  Seam<FieldTiming> sync;
  /// Connect it only while a fault needs it, since it costs the memory of a second field.
  Seam<Output> output;
  /// For whoever compares the host's pictures with the scene. A tap changes nothing.
  Seam<Filming> filming;

 protected:
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] View& view() const { return view_; }

  // A read_out() calls these three in turn.

  /// Null for a covered lens.
  [[nodiscard]] const Picture* scene_at(Duration time);
  /// The picture to fill.
  [[nodiscard]] Picture& begin_picture();
  /// Stamps it, and passes it through the output seam.
  Picture& finish_picture(std::uint32_t frame_number);

 private:
  const Model& model_;
  Options options_;
  View& view_;
  Duration filmed_at_{0};
  Picture picture_;
  /// Kept only while the output seam is connected.
  Picture picture_before_;
};

}  // namespace ovcam::emulator::sensor
