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

  const bool toggles =
      reading.frame_id && std::exchange(frame_id_, reading.frame_id) != reading.frame_id;
  if (toggles && state_ == State::collecting) {
    finish(framing);  // the end-of-frame bit is optional
  }
  if (reading.kind == PacketKind::sof || toggles) {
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
  if (!reading.flaw.empty()) {
    discard(reading.flaw);
  }
  if (state_ == State::collecting) {
    next_number_ = reading.next_number;
    bytes_.insert(bytes_.end(), reading.content.begin(), reading.content.end());
  }
  if (reading.kind == PacketKind::eof) {
    finish(framing);
  }
}

void FrameCollector::finish(const emulator::Framing& framing) {
  if (state_ == State::collecting) {
    EncodedFrame frame{.bytes = std::move(bytes_), .format = format_};
    if (const std::string_view flaw = framing.describe(frame); !flaw.empty()) {
      discard(flaw);
    } else {
      ++reception_.received;
      std::swap(frame, last_ ? *last_ : last_.emplace());
    }
    bytes_ = std::move(frame.bytes);  // for its memory
  }
  state_ = State::between_frames;
}

void FrameCollector::take(const serial::SentPicture& picture) {
  ++reception_.received;
  last_ = {picture.encoding, picture.width, picture.height,
           Bytes(picture.bytes.begin(), picture.bytes.end()), format_};
}

std::string_view FrameCollector::flaw_of(const emulator::PacketReading& reading,
                                         std::size_t length) const {
  constexpr std::size_t longest_frame = 8 << 20;  // twice the largest frame of any bridge
  if (!reading.frame_id && reading.flaw.empty() && length != packet_length_) {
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
