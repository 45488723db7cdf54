// Takes frames from the sensor at the committed rate, and cuts them into payloads.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "emulator/board/board.hpp"
#include "emulator/board/jpeg_seam.hpp"
#include "emulator/board/usb_bridge.hpp"
#include "emulator/uvc/encoder.hpp"
#include "emulator/uvc/options.hpp"
#include "emulator/uvc/seams.hpp"

namespace ovcam::emulator::uvc {

class VideoStream {
 public:
  VideoStream(Board& board, const Slots& slots, const Mode& mode)
      : board_(board), slots_(slots), mode_(mode) {}

  void start(const Mode& mode, std::size_t payload_size);
  void stop();
  [[nodiscard]] bool running() const { return running_; }
  [[nodiscard]] const Mode& mode() const { return mode_; }
  [[nodiscard]] std::size_t payload_size() const { return payload_size_; }
  [[nodiscard]] BridgeStatus status() const;
  /// The last payload had the error bit.
  [[nodiscard]] bool in_error() const { return (last_flags_ & PayloadHeader::error) != 0; }

  /// Whether the next slot begins a frame, and if so whether its scene has been read.
  [[nodiscard]] bool frame_is_due() const {
    return running_ && board_.clock.now() >= next_frame_time();
  }
  [[nodiscard]] bool ready() { return !frame_is_due() || board_.sensor.ready(next_frame_time()); }
  /// Call it when one is due.
  void take_frame();
  /// The payload of the board's present time, which is empty between frames.
  PacketInfo send(ByteSpan buffer);

  Seam<EncodedJpeg> jpegs;
  Seam<OutgoingFrame> frames;
  Seam<OutgoingHeader> headers;

 private:
  [[nodiscard]] Duration next_frame_time() const;
  void encode(const Picture& picture);
  void finish_frame();

  Board& board_;
  const Slots& slots_;
  Mode mode_;
  std::size_t payload_size_ = 0;
  bool running_ = false;
  Duration started_{0};
  /// The sensor's frames since then.
  std::int64_t periods_ = 0;

  MjpegEncoder mjpeg_;
  /// The frame on its way, how much of it has left, and in how many payloads.
  Bytes frame_;
  bool sending_ = false;
  std::size_t sent_ = 0;
  std::int64_t payloads_ = 0;
  std::int64_t number_ = -1;
  PayloadHeader header_;
  std::uint8_t last_flags_ = 0;
  BridgeStatus totals_;
};

}  // namespace ovcam::emulator::uvc
