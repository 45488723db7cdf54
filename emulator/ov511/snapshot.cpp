#include "emulator/ov511/snapshot.hpp"

#include "emulator/ov511/fields.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr BitField delay_enabled{field::spdly.address, "SPDLY", 7, 7};
constexpr BitField delay_frames{field::spdly.address, "SPDLY", 6, 0};

}  // namespace

void Snapshot::reset() {
  frames_to_wait_.reset();
  registers_.set(field::snap_status, pressed_ ? 1 : 0);
}

void Snapshot::set_button(bool pressed) {
  pressed_ = pressed;
  if (pressed && !registers_.is_set(field::snap_status)) {
    latch(registers_.is_set(field::snap_hardware));
  }
}

void Snapshot::control_written(std::uint8_t before) {
  if (field::snap_release.of(before) != 0 && !registers_.is_set(field::snap_release) && !pressed_) {
    registers_.set(field::snap_status, 0);
  }
  if (field::snap_software.of(before) == 0 && registers_.is_set(field::snap_software)) {
    latch(true);
  }
}

bool Snapshot::due_at_next_frame() {
  // The sensor must have its new setting before the count begins.
  if (!frames_to_wait_ || sccb_.snapshot_write_pending()) {
    return false;
  }
  if (*frames_to_wait_ == 0) {
    return true;
  }
  --*frames_to_wait_;
  return false;
}

void Snapshot::latch(bool take_picture) {
  registers_.set(field::snap_status, 1);
  if (take_picture) {
    sccb_.queue_snapshot_write();
    frames_to_wait_ = registers_.is_set(delay_enabled) ? registers_.get(delay_frames) : 0;
  }
}

}  // namespace ovcam::emulator::ov511
