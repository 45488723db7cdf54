// Puts replies on the line, through the chip's serial interface.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "emulator/core/seam.hpp"
#include "emulator/ov528/chip.hpp"
#include "emulator/ov528/firmware/commands.hpp"

namespace ovcam::emulator::ov528 {

class Sender {
 public:
  explicit Sender(Chip& chip) : chip_(chip) {}

  void reset() { counter_ = 0; }
  /// Replies repeat the address of the command.
  void set_address(std::uint8_t address) { address_ = address; }

  void acknowledge(Id id);
  void refuse(Nak code);
  /// The ACK and the camera's own SYNC, as one.
  void answer_sync();
  /// Data, no sooner than `time`.
  void announce(PictureType type, std::size_t length, Duration time);

  // These send from the selected memory.
  void send_package(int number, int id, std::size_t offset, std::size_t length);
  void send_raw(std::size_t length);

  Seam<SerialReply> replies;

 private:
  /// `bytes` has an even length.
  void put(ByteView bytes);
  void put_message(Id id, std::uint8_t p1, std::uint8_t p2, std::uint8_t p3 = 0,
                   std::uint8_t p4 = 0);
  void finish(SerialReply reply);

  Chip& chip_;
  std::uint8_t counter_ = 0;
  std::uint8_t address_ = 0;
};

}  // namespace ovcam::emulator::ov528
