// What a host would make of the frames that reach it, for the inspector.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "emulator/board/usb_bridge.hpp"
#include "protocol/encoded_frame.hpp"

namespace ovcam::camera {

struct Reception {
  /// Without the packets between frames.
  std::int64_t bytes = 0;
  std::int64_t received = 0;
  std::int64_t discarded = 0;
  /// Why the last was discarded.
  std::string_view reason;
};

class FrameCollector {
 public:
  /// A packet as the faults have left it.
  void take(const emulator::Framing& framing, usb::Status status, ByteView packet);
  void take(const serial::SentPicture& picture);
  /// The format of the frame whose end comes next.
  void label(std::string_view name, bool compressed) { format_ = {std::string(name), compressed}; }
  /// The host has stopped the stream, so the frame on its way is no loss.
  void stop() { state_ = State::discarding; }

  [[nodiscard]] const Reception& reception() const { return reception_; }
  [[nodiscard]] const std::optional<EncodedFrame>& last_frame() const { return last_; }

 private:
  /// Why the packet cannot continue the frame. Empty if it can.
  [[nodiscard]] std::string_view flaw_of(const emulator::PacketReading& reading,
                                         std::size_t length) const;
  void finish(const emulator::Framing& framing);
  void discard(std::string_view reason);

  /// A stream may be joined in the middle of a frame.
  enum class State { between_frames, collecting, discarding } state_ = State::discarding;
  std::size_t packet_length_ = 0;
  int next_number_ = 0;
  std::optional<bool> frame_id_;
  Bytes bytes_;
  Reception reception_;
  FormatLabel format_;
  std::optional<EncodedFrame> last_;
};

}  // namespace ovcam::camera
