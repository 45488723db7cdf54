// Joins an OV511's numbered packets into frames, in the form that the decoder takes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::host {

class Assembler {
 public:
  /// Well above the bridge's whole memory.
  static constexpr std::size_t longest_frame = 1 << 20;

  struct Outcome {
    /// The frame that this packet ends, valid until the next packet.
    ByteView frame;
    /// Why this packet costs a frame, if it does.
    std::string_view loss;
  };

  /// `packet_size` includes the packet number.
  explicit Assembler(std::size_t packet_size) : packet_size_(packet_size) {}

  [[nodiscard]] Outcome take(ByteView packet, usb::Status status = usb::Status::ok);

 private:
  enum class State { between_frames, collecting, discarding };

  [[nodiscard]] std::string_view fault_of(ByteView packet) const;
  Outcome discard(std::string_view why);

  std::size_t packet_size_;
  /// A stream may be joined in the middle of a frame.
  State state_ = State::discarding;
  std::uint8_t number_ = 0;
  Bytes frame_;
};

}  // namespace ovcam::host
