// The payload headers, as faults and the inspector get to know them.
#pragma once

#include <algorithm>

#include "emulator/uvc/video_stream.hpp"

namespace ovcam::emulator::uvc {

class PayloadFraming final : public Framing {
 public:
  explicit PayloadFraming(const VideoStream& stream) : stream_(stream) {}

  [[nodiscard]] PacketReading read(ByteView packet) const override {
    if (packet.empty()) {
      return {};
    }
    if (!PayloadHeader::is_valid(packet)) {
      return {.kind = PacketKind::data, .flaw = "a payload's header had a bad length"};
    }
    const auto has = [flags = packet[1]](std::uint8_t flag) { return (flags & flag) != 0; };
    return {.kind = has(PayloadHeader::end_of_frame) ? PacketKind::eof : PacketKind::data,
            .content = packet.subspan(packet[0]),
            .frame_id = has(PayloadHeader::frame_id),
            .flaw = has(PayloadHeader::error) ? "a payload had the error bit" : ""};
  }

  [[nodiscard]] std::string_view describe(EncodedFrame& frame) const override {
    const Mode& mode = stream_.mode();
    frame.encoding = mode.format;
    frame.width = mode.size.width;
    frame.height = mode.size.height;
    if (mode.format == Format::yuyv) {
      return frame.bytes.size() == Webcam::buffer_size(mode.size) ? "" : "it had the wrong length";
    }
    const bool starts_well =
        frame.bytes.size() > 2 && frame.bytes[0] == 0xff && frame.bytes[1] == 0xd8;
    return starts_well ? "" : "it did not begin as a JPEG";
  }

  [[nodiscard]] std::size_t blank(ByteSpan /*packet*/) const override { return 0; }

  [[nodiscard]] std::size_t data_length(ByteView /*eof*/) const override {
    return stream_.payload_size();
  }
  void fill_with_noise(ByteSpan packet, ByteView eof, Random& random) const override {
    std::ranges::generate(packet, [&random] { return random.byte(); });
    std::ranges::copy(eof.first(std::min(eof.size(), PayloadHeader::full_length)), packet.begin());
    packet[1] &= ~PayloadHeader::end_of_frame;
  }

  [[nodiscard]] std::size_t sof_marker_length() const override { return 2; }
  void forge_sof(ByteSpan packet, ByteView /*marker*/) const override {
    packet[1] ^= PayloadHeader::frame_id;
  }

 private:
  const VideoStream& stream_;
};

}  // namespace ovcam::emulator::uvc
