// The OV528 without its firmware: the blocks of the datasheet's figure 2, behind their registers.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/board/board.hpp"
#include "emulator/board/serial_bridge.hpp"
#include "emulator/core/register_file.hpp"
#include "emulator/core/seam.hpp"
#include "emulator/ov528/camera_interface.hpp"
#include "emulator/ov528/jpeg_engine.hpp"
#include "emulator/ov528/picture_buffer.hpp"
#include "emulator/ov528/sccb_master.hpp"
#include "emulator/ov528/serial_interface.hpp"

namespace ovcam::emulator::ov528 {

class Chip {
 public:
  explicit Chip(Board& board);

  // The microcontroller's side.

  void write(std::uint8_t address, std::uint8_t value);
  void write(const BitField& bits, unsigned value);
  void write(Wide number, std::size_t value);
  [[nodiscard]] std::uint8_t read(std::uint8_t address);
  [[nodiscard]] unsigned read(const BitField& bits) { return bits.of(read(bits.address)); }
  [[nodiscard]] std::size_t read(Wide number);
  [[nodiscard]] bool interrupting() const;
  /// A capture is computed at once, ahead of the clock. This is when the last would be whole.
  [[nodiscard]] Duration picture_ready_at() const { return ready_at_; }
  /// What the stamp of the next capture shows.
  void set_picture_number(std::uint32_t number) { picture_number_ = number; }

  // The pins.

  void power_on();
  /// A finger moves in wall time, whatever the clock.
  void set_button(bool pressed, WallTime now);
  [[nodiscard]] bool led() const;
  [[nodiscard]] SerialInterface& serial() { return serial_; }

  [[nodiscard]] Duration now() const { return board_.clock.now(); }
  /// Advances the clock, unless it is past `time`.
  void run_until(Duration time);

  [[nodiscard]] RegisterFile& registers() { return registers_; }
  [[nodiscard]] ByteView selected_memory() { return buffer_.selected(); }
  [[nodiscard]] std::size_t memory_used() const { return buffer_.used(); }

  Seam<EncodedJpeg> jpegs;

 private:
  void reset_logic();
  void control_reset();
  void drive_pins();
  void take_preview(bool running);
  void take_jpeg();
  [[nodiscard]] std::optional<CameraInterface::Frame> capture();
  void transfer();

  Board& board_;
  RegisterFile registers_;
  CameraInterface camera_{registers_, board_.sensor};
  JpegEngine jpeg_{registers_};
  PictureBuffer buffer_{registers_};
  SerialInterface serial_{registers_};
  SccbMaster sccb_{registers_, board_.bus};

  bool suspended_ = false;
  bool button_down_ = false;
  std::optional<WallTime> last_press_;
  std::int64_t frames_to_discard_ = 0;
  std::uint32_t picture_number_ = 0;
  Duration ready_at_{0};
};

}  // namespace ovcam::emulator::ov528
