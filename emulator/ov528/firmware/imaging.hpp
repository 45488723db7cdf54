// Takes a picture into one of the chip's memories, by way of its registers.
#pragma once

#include <cstddef>
#include <optional>

#include "emulator/ov528/chip.hpp"
#include "emulator/ov528/firmware/dialects.hpp"
#include "emulator/ov528/firmware/sensor_driver.hpp"

namespace ovcam::emulator::ov528 {

enum class Memory { live, snapshot };

struct PictureFormat {
  serial::Encoding encoding = serial::Encoding::jpeg;
  Size size;
  bool operator==(const PictureFormat&) const = default;
};

struct TakenPicture {
  PictureFormat format;
  Memory memory = Memory::live;
  std::size_t length = 0;
  Duration ready_at{0};
  /// It came from a preview that was running already.
  bool without_shutter = false;
};

class Imaging {
 public:
  Imaging(Chip& chip, const Dialect& dialect) : sensor(chip), chip_(chip), dialect_(dialect) {}

  /// After a system reset.
  void start();
  // These throw Refusal.
  void configure(const PictureFormat& format);
  [[nodiscard]] TakenPicture take(const PictureFormat& format, Memory memory, int skipped_frames);

  void stop_preview();
  void select(Memory memory);

  SensorDriver sensor;

 private:
  void set_geometry(Size size);
  void set_color(serial::Encoding encoding);
  /// Returns the interrupts that came of it.
  std::uint8_t capture(const BitField& trigger, unsigned value, int skipped_frames);
  [[nodiscard]] std::size_t take_jpeg(Size size, int skipped_frames);
  void load_tables(int quality);

  Chip& chip_;
  const Dialect& dialect_;
  std::optional<PictureFormat> previewing_;
  int loaded_quality_ = 0;
};

}  // namespace ovcam::emulator::ov528
