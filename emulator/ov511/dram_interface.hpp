// The DRAM interface (datasheet, 2.2.2): where each frame lies, who may use the memory when, and
// flow control. It holds at most two frames: one being read, and the next.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/core/clock.hpp"
#include "emulator/core/register_file.hpp"
#include "emulator/ov511/frame.hpp"

namespace ovcam::emulator::ov511 {

struct StoredFrame {
  Frame frame;
  int strips_written = 0;
  int strips_read = 0;
  /// When the sensor gives its last line.
  Duration complete_at{0};
  Duration reading_since{0};

  [[nodiscard]] bool complete() const { return strips_written == frame.layout.strips(); }
};

class DramInterface {
 public:
  explicit DramInterface(const RegisterFile& registers) : registers_(registers) {}

  void reset();

  /// Flow control's verdict on a frame that would be written from `now` until `complete_at`.
  [[nodiscard]] bool has_room(const Layout& layout, Duration now, Duration complete_at) const;
  /// Places a frame after the last. Without flow control, it displaces one that still waits.
  void admit(Frame frame, Duration complete_at);

  /// The frame that is being written, the one that OmniCE reads, and the one that it reads next.
  [[nodiscard]] StoredFrame* writing();
  [[nodiscard]] const std::optional<StoredFrame>& reading() const { return reading_; }
  [[nodiscard]] const std::optional<StoredFrame>& waiting() const { return waiting_; }

  [[nodiscard]] bool may_write_strip() const;
  void strip_written();
  /// Forgets the frame that is being written.
  void abandon_writing();

  void begin_reading(Duration now);
  /// Whether OmniCE may read now, if that takes the frame's first `strips_needed`.
  [[nodiscard]] bool may_read_strip(int strips_needed);
  void strip_read();
  void end_reading() { reading_.reset(); }

  [[nodiscard]] std::size_t bytes_used() const;

 private:
  [[nodiscard]] int unread_strips() const;

  const RegisterFile& registers_;
  std::optional<StoredFrame> reading_;
  std::optional<StoredFrame> waiting_;
  Layout layout_;
  std::int64_t next_strip_ = 0;
  /// What manual read insertion has granted so far, in eighths of a strip.
  int read_credit_ = 0;
};

}  // namespace ovcam::emulator::ov511
