#include "emulator/uvc/video_stream.hpp"

#include <algorithm>
#include <utility>

namespace ovcam::emulator::uvc {
namespace {

std::uint32_t ticks_at(Duration time) {
  using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, Webcam::clock_frequency>>;
  return static_cast<std::uint32_t>(std::chrono::floor<Ticks>(time).count());
}

}  // namespace

void VideoStream::start(const Mode& mode, std::size_t payload_size) {
  stop();
  mode_ = mode;
  payload_size_ = payload_size;
  running_ = true;
  started_ = board_.clock.now();
  periods_ = 0;
  ++totals_.streams;
  mjpeg_.reset();
}

void VideoStream::stop() {
  if (std::exchange(sending_, false)) {
    board_.events.emit(EventKind::frame,
                       {{"event", "lost"}, {"frame", number_}, {"reason", "the stream ended"}});
  }
  running_ = false;
}

BridgeStatus VideoStream::status() const {
  BridgeStatus status = totals_;
  status.streaming = status.led = running_;
  status.size = mode_.size;
  status.format = traits_of(mode_.format).label;
  status.compressed = mode_.format == Format::mjpeg;
  status.memory_used = sending_ ? frame_.size() - sent_ : 0;
  status.memory_size = std::max<std::size_t>(Webcam::buffer_size(mode_.size), status.memory_used);
  status.fifo_size = slots_.payload_sizes.back();
  status.fifo_used = std::min(status.memory_used, payload_size_);
  return status;
}

Duration VideoStream::next_frame_time() const {
  return started_ + Duration(std::chrono::seconds(periods_)) / mode_.rate;
}

void VideoStream::take_frame() {
  const Duration time = next_frame_time();
  ++periods_;
  if (!board_.sensor.begin_field(time).vsync) {
    return;
  }
  if (sending_) {
    ++totals_.frames_skipped;
    board_.events.emit(EventKind::frame, {{"event", "skipped"}});
    return;
  }
  encode(board_.sensor.read_out(++number_));
  frames.pass({mode_.format, frame_});
  sending_ = true;
  sent_ = payloads_ = 0;
  constexpr int bus_frames = 2048;
  const Duration now = board_.clock.now();
  header_ = {
      .presentation_time = ticks_at(time),
      .source_clock = ticks_at(now),
      .bus_frame = static_cast<std::uint16_t>(now / std::chrono::milliseconds(1) % bus_frames)};
  header_.flags |= ~last_flags_ & PayloadHeader::frame_id;
}

void VideoStream::encode(const Picture& picture) {
  if (mode_.format == Format::yuyv) {
    encode_yuyv(picture, frame_);
    return;
  }
  // It does not know that a host has chosen too small an alternate.
  mjpeg_.encode(picture,
                slots_.capacity(slots_.payload_size(mode_).value_or(payload_size_), mode_.rate),
                frame_);
  jpegs.pass({&frame_});
}

PacketInfo VideoStream::send(ByteSpan buffer) {
  if (!sending_) {
    return {.frame = number_};
  }
  // A frame has at least two payloads, so that faults can tell its first from its last.
  const bool first = payloads_++ == 0;
  const std::size_t room = payload_size_ - PayloadHeader::full_length;
  const std::size_t left = frame_.size() - sent_;
  const std::size_t length = first && left <= room ? left / 2 : std::min(left, room);
  const bool last = !first && length == left;

  OutgoingHeader outgoing{header_, first, last,
                          static_cast<std::uint8_t>(last_flags_ & PayloadHeader::frame_id)};
  outgoing.header.flags |= last ? PayloadHeader::end_of_frame : 0;
  const PayloadHeader header = headers.pass(outgoing).header;
  last_flags_ = header.flags;
  header.encode(buffer);
  std::copy_n(frame_.begin() + sent_, length, buffer.begin() + PayloadHeader::full_length);
  sent_ += length;
  totals_.bytes_sent += static_cast<std::int64_t>(PayloadHeader::full_length + length);
  if (last) {
    finish_frame();
  }
  return {.kind = first  ? PacketKind::sof
                  : last ? PacketKind::eof
                         : PacketKind::data,
          .frame = number_,
          .length = PayloadHeader::full_length + length,
          .size = mode_.size};
}

void VideoStream::finish_frame() {
  sending_ = false;
  ++totals_.frames_sent;
  const bool compressed = mode_.format == Format::mjpeg;
  totals_.compression_ratio =
      compressed ? 1.0 * Webcam::buffer_size(mode_.size) / std::max<std::size_t>(sent_, 1) : 1;
  board_.events.emit(EventKind::frame, {{"event", "sent"},
                                        {"frame", number_},
                                        {"width", mode_.size.width},
                                        {"height", mode_.size.height},
                                        {"format", traits_of(mode_.format).label},
                                        {"compressed", compressed},
                                        {"snapshot", false},
                                        {"bytes", sent_},
                                        {"packets", payloads_}});
}

}  // namespace ovcam::emulator::uvc
