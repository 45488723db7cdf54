// Finds the six-byte frames among the bytes from the host.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include "emulator/ov528/chip.hpp"
#include "emulator/ov528/firmware/commands.hpp"

namespace ovcam::emulator::ov528 {

class Framer {
 public:
  Framer(Chip& chip, Events& events) : chip_(chip), events_(events) {}

  /// Takes bytes off the front of `input`, up to the end of a frame.
  [[nodiscard]] std::optional<Message> take(ByteView& input, WallTime now);

  /// When the frame that has begun is given up, if no more of it comes.
  [[nodiscard]] WallTime deadline() const;
  void give_up();
  /// Whether a frame was given up since the last call.
  [[nodiscard]] bool take_broken() { return std::exchange(broken_, false); }

 private:
  Chip& chip_;
  Events& events_;
  /// The last six bytes, whatever their framing.
  Message recent_{};
  /// How many of them belong to the frame that has begun.
  std::size_t length_ = 0;
  WallTime last_byte_;
  bool broken_ = false;
};

}  // namespace ovcam::emulator::ov528
