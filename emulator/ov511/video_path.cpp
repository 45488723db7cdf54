#include "emulator/ov511/video_path.hpp"

#include <algorithm>
#include <utility>

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {

VideoPath::VideoPath(const RegisterFile& registers, sensor::VideoPort& sensor, Snapshot& snapshot,
                     const Clock& clock, Events& events)
    : registers_(registers),
      sensor_(sensor),
      snapshot_(snapshot),
      clock_(clock),
      events_(events),
      camera_(registers, events),
      dram_interface_(registers),
      omnice_(registers, dram_, events),
      fifo_(registers) {}

void VideoPath::reset(std::uint8_t rst) {
  const auto names = [rst](const BitField& block) { return block.of(rst) != 0; };
  if (names(field::rst_dram) || names(field::rst_flush)) {
    flush();
  }
  if (names(field::rst_omnice) || names(field::rst_fifo)) {
    abandon_sending();
  }
  if (names(field::rst_camera)) {
    if (dram_interface_.writing() != nullptr && !dram_interface_.waiting()) {
      abandon_sending();
    }
    dram_interface_.abandon_writing();
    restart_sensor();
  }
}

void VideoPath::flush() {
  abandon_sending();
  dram_interface_.reset();
}

void VideoPath::abandon_sending() {
  if (std::exchange(frame_packets_, 0) > 0) {
    report_loss(sending_.number, "reset");
  }
  dram_interface_.end_reading();
  unsent_ = {};
  fifo_.flush();
}

bool VideoPath::ready() {
  return next_vsync_ > clock_.now() || sensor_.ready(next_vsync_);
}

void VideoPath::capture() {
  while (next_vsync_ <= clock_.now()) {
    write_strips(next_vsync_);
    begin_field(next_vsync_);
  }
  write_strips(clock_.now());
}

void VideoPath::begin_field(Duration time) {
  const sensor::FieldTiming timing = sensor_.begin_field(time);
  next_vsync_ = time + timing.period;
  const bool held = registers_.is_set(field::rst_camera) || registers_.is_set(field::rst_dram) ||
                    registers_.is_set(field::rst_flush);
  if (held || !timing.vsync || timing.window == Size{}) {
    return;
  }
  const bool is_snapshot = snapshot_.due_at_next_frame();
  if (const std::optional<CaptureSettings> capture = camera_.plan(timing, is_snapshot)) {
    admit(*capture, timing, time, is_snapshot);
  } else if (is_snapshot) {
    snapshot_.taken();
  }
}

void VideoPath::admit(const CaptureSettings& capture, const sensor::FieldTiming& timing,
                      Duration time, bool is_snapshot) {
  const Duration complete_at =
      time + timing.first_line +
      timing.line_period * capture.lines_through(capture.layout.strips() - 1);
  if (dram_interface_.writing() != nullptr ||
      !dram_interface_.has_room(capture.layout, time, complete_at)) {
    ++totals_.frames_skipped;
    events_.emit(EventKind::frame, {{"event", "skipped"}});
    return;
  }
  if (is_snapshot) {
    snapshot_.taken();
  }
  const Frame frame{.number = frames_accepted_++,
                    .layout = capture.layout,
                    .compressed = registers_.is_set(field::ce_en) && !is_snapshot,
                    .snapshot = is_snapshot,
                    .odd_field = timing.odd};
  if (frame.compressed && timing.rgb) {
    events_.report(rule::compressing_raw_rgb,
                   "OmniCE cannot compress RGB, and blurs its colours into each other; clear CE_EN "
                   "(0x78), or set the sensor to YUV");
  }
  if (admission.pass({frame.number}).overflow) {
    report_loss(frame.number, "overflow");
    return;
  }
  if (dram_interface_.waiting()) {
    report_loss(dram_interface_.waiting()->frame.number, "overwritten");
  }
  dram_interface_.admit(frame, complete_at);
  capture_ = capture;
  buses_ = &sensor_.read_out(static_cast<std::uint32_t>(frame.number));
  first_line_at_ = time + timing.first_line;
  line_period_ = timing.line_period;
}

Duration VideoPath::arrival_of(int strip) const {
  return first_line_at_ + line_period_ * capture_.lines_through(strip);
}

void VideoPath::write_strips(Duration until) {
  while (const StoredFrame* stored = dram_interface_.writing()) {
    const int index = stored->strips_written;
    if (arrival_of(index) > until || !dram_interface_.may_write_strip()) {
      return;
    }
    const Strip strip = dram_.strip(capture_.layout, stored->frame.first_strip + index);
    camera_.write_strip(capture_, *buses_, index, strip);
    dram_.written(strip);
    dram_interface_.strip_written();
  }
}

PacketInfo VideoPath::send(ByteSpan packet) {
  if (registers_.is_set(field::rst_fifo) || fifo_.payload_size() == 0) {
    return {.frame = sending_.number};
  }
  if (!registers_.is_set(field::rst_omnice)) {
    fill_fifo();
  }
  const PacketInfo info = fifo_.send(packet);
  account(info);
  return info;
}

// A frame starts once its lines can no longer fall behind its packets, which then have no gaps.
bool VideoPath::worth_starting(const StoredFrame& stored) const {
  const std::int64_t least_bytes =
      std::int64_t{OmniCe::shortest_strip(stored.frame)} * (stored.frame.layout.strips() - 1);
  const std::chrono::milliseconds least_time(
      least_bytes / static_cast<std::int64_t>(fifo_.payload_size()) - 1);
  return stored.complete() ||
         (stored.strips_written > 1 && stored.complete_at <= clock_.now() + least_time);
}

void VideoPath::fill_fifo() {
  const std::optional<StoredFrame>& waiting = dram_interface_.waiting();
  if (fifo_.can_begin_frame() && waiting && worth_starting(*waiting)) {
    sending_ = waiting->frame;
    dram_interface_.begin_reading(clock_.now());
    omnice_.begin_frame(sending_);
    fifo_.begin_frame(sending_);
  }
  while (fifo_.wants_data()) {
    if (unsent_.empty()) {
      if (!dram_interface_.may_read_strip(omnice_.strips_needed())) {
        return;
      }
      unsent_ = omnice_.read_strip();
      dram_interface_.strip_read();
    }
    unsent_ = fifo_.fill(unsent_);
    if (unsent_.empty() && omnice_.finished()) {
      fifo_.end_frame();
      dram_interface_.end_reading();
    }
  }
}

void VideoPath::report_loss(std::int64_t frame, std::string_view reason) {
  events_.emit(EventKind::frame, {{"event", "lost"}, {"frame", frame}, {"reason", reason}});
}

void VideoPath::account(const PacketInfo& packet) {
  if (packet.kind == PacketKind::idle) {
    return;
  }
  ++frame_packets_;
  totals_.bytes_sent += static_cast<std::int64_t>(packet.length);
  if (packet.kind != PacketKind::eof) {
    return;
  }
  const Layout& layout = sending_.layout;
  ++totals_.frames_sent;
  totals_.compression_ratio = static_cast<double>(layout.blocks() * block_samples) /
                              static_cast<double>(omnice_.bytes_read());
  events_.emit(EventKind::frame, {{"event", "sent"},
                                  {"frame", sending_.number},
                                  {"width", layout.size.width},
                                  {"height", layout.size.height},
                                  {"format", layout.traits().name},
                                  {"compressed", sending_.compressed},
                                  {"snapshot", sending_.snapshot},
                                  {"bytes", omnice_.bytes_read()},
                                  {"packets", std::exchange(frame_packets_, 0)}});
}

BridgeStatus VideoPath::status() const {
  const Layout layout = camera_.programmed_layout();
  BridgeStatus status = totals_;
  status.size = layout.size;
  status.format = layout.traits().name;
  status.compressed = registers_.is_set(field::ce_en);
  status.memory_used = dram_interface_.bytes_used();
  status.memory_size = Dram::size;
  // The FIFO refills as soon as it has sent, so within a frame it counts as full.
  status.fifo_size = fifo_.payload_size();
  status.fifo_used = std::min(fifo_.used() + unsent_.size(), status.fifo_size);
  return status;
}

}  // namespace ovcam::emulator::ov511
