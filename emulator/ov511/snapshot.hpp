// The snapshot button, its latch and the count-down to the still picture (datasheet, 2.2.6).
//
// The datasheet describes only the button's snapshot in full; the software's does the same here.
#pragma once

#include <optional>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/sccb_master.hpp"

namespace ovcam::emulator::ov511 {

class Snapshot {
 public:
  Snapshot(RegisterFile& registers, SccbMaster& sccb) : registers_(registers), sccb_(sccb) {}

  /// Follows a reset of the registers.
  void reset();
  void set_button(bool pressed);
  /// Follows each write of SNAP, which held `before`.
  void control_written(std::uint8_t before);

  /// Call at each VSYNC with a picture. True from the frame to capture on, until taken().
  bool due_at_next_frame();
  void taken() { frames_to_wait_.reset(); }

 private:
  void latch(bool take_picture);

  RegisterFile& registers_;
  SccbMaster& sccb_;
  bool pressed_ = false;
  std::optional<int> frames_to_wait_;
};

}  // namespace ovcam::emulator::ov511
