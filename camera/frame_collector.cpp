#include "camera/frame_collector.hpp"

#include <utility>

namespace ovcam::camera {

using emulator::PacketKind;

void FrameCollector::take(const emulator::Framing& framing, usb::Status status, ByteView packet) {
  const emulator::PacketReading reading = framing.read(packet);
  reception_.bytes += reading.kind == PacketKind::idle ? 0 : std::ssize(packet);
  if (status != usb::Status::ok) {
    discard("a packet had a bus error");
    return;
  }
  if (reading.kind == PacketKind::idle) {
    return;
  }

  if (reading.kind == PacketKind::sof) {
    discard("its EOF never came");
    state_ = State::collecting;
    packet_length_ = packet.size();
    bytes_.clear();
  } else if (reading.kind == PacketKind::eof && state_ == State::between_frames) {
    state_ = State::collecting;
    discard("its SOF never came");
  } else if (const std::string_view flaw = flaw_of(reading, packet.size()); !flaw.empty()) {
    discard(flaw);
  }
  if (state_ == State::collecting) {
    next_number_ = reading.next_number;
    bytes_.insert(bytes_.end(), reading.content.begin(), reading.content.end());
  }
  if (reading.kind == PacketKind::eof &&
      std::exchange(state_, State::between_frames) == State::collecting) {
    ++reception_.received;
    EncodedFrame& frame = last_ ? *last_ : last_.emplace();
    frame.encoding = framing.encoding();
    frame.bytes.swap(bytes_);
    frame.format = format_;
  }
}

void FrameCollector::take(const serial::SentPicture& picture) {
  ++reception_.received;
  last_ = {picture.encoding, picture.width, picture.height,
           Bytes(picture.bytes.begin(), picture.bytes.end()), format_};
}

std::string_view FrameCollector::flaw_of(const emulator::PacketReading& reading,
                                         std::size_t length) const {
  constexpr std::size_t longest_frame = 1 << 20;  // well above any bridge's whole memory
  if (length != packet_length_) {
    return "a packet had the wrong size";
  }
  if (reading.number != next_number_) {
    return "a packet was lost, repeated or out of order";
  }
  return reading.kind != PacketKind::eof && bytes_.size() > longest_frame ? "it had no end" : "";
}

void FrameCollector::discard(std::string_view reason) {
  if (state_ == State::collecting) {
    state_ = State::discarding;
    ++reception_.discarded;
    reception_.reason = reason;
  }
}

}  // namespace ovcam::camera
