// The CameraChip interface: takes a frame from the 8-bit bus, and windows and down-samples it.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/core/register_file.hpp"
#include "emulator/sensor/video_port.hpp"
#include "picture/scale.hpp"

namespace ovcam::emulator::ov528 {

class CameraInterface {
 public:
  struct Frame {
    /// 4:2:2, and valid until the next capture.
    const Picture& picture;
    /// Its VSYNC, which lies ahead of the clock.
    Duration start;
    Duration period;
  };

  CameraInterface(const RegisterFile& registers, sensor::VideoPort& sensor)
      : registers_(registers), sensor_(sensor) {}

  /// Lets the sensor's frames pass, which steps its automatic loops.
  void run_until(Duration now);
  /// The sensor has had no clock until `now`.
  void restart(Duration now) { next_field_ = now; }

  /// The frame that follows `discarded` others. Nothing, if none begins for about a second.
  [[nodiscard]] std::optional<Frame> capture(Duration now, std::int64_t discarded,
                                             std::uint32_t number);

 private:
  sensor::FieldTiming next_field();
  void let_pass(std::int64_t fields);
  void separate(const Plane& bus);
  void down_sample();

  const RegisterFile& registers_;
  sensor::VideoPort& sensor_;
  Duration next_field_{0};
  Duration period_ = std::chrono::milliseconds(33);
  Picture window_;
  Picture scaled_;
  PictureScaler scaler_;
};

}  // namespace ovcam::emulator::ov528
