#include "emulator/ov511/stream_check.hpp"

#include <utility>

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {
namespace {

constexpr std::uint8_t video_resets = field::rst_camera.mask() | field::rst_dram.mask() |
                                      field::rst_omnice.mask() | field::rst_fifo.mask() |
                                      field::rst_flush.mask();

/// A driver may queue its transfers first and start the chip next. This many packets is too late.
constexpr int start_patience = 256;

}  // namespace

bool video_enabled(const RegisterFile& registers) {
  return registers.is_set(field::en_sys) &&
         (registers.peek(field::rst_camera.address) & video_resets) == 0;
}

void StreamCheck::packet_requested() {
  if (udc_.max_packet_size() == 0) {
    events_.report(rule::stream_without_bandwidth,
                   "packets were requested at alternate {}, which carries none; select another "
                   "with SET_INTERFACE first",
                   udc_.alternate());
    return;
  }
  if (!video_enabled(registers_)) {
    // Once it has run, a reset is the usual way to pause or stop the stream.
    if (!started_ && packets_before_start_ < start_patience) {
      lacked_en_sys_ = !registers_.is_set(field::en_sys);
      held_resets_ = registers_.peek(field::rst_camera.address) & video_resets;
      if (++packets_before_start_ == start_patience) {
        report_never_started();
      }
    }
    return;
  }
  started_ = true;
  has_streamed_ = true;
  check_packet_size();
  if (const Register* changed = std::exchange(changed_, nullptr)) {
    events_.report(rule::format_change_without_reset,
                   "{} (0x{:02x}) changed with no reset, which breaks the frames under way; write "
                   "0x3d to RST (0x50) before such a change, and 0 after it",
                   changed->name, changed->address);
  }
}

void StreamCheck::stream_ended() {
  if (!started_ && packets_before_start_ > 0) {
    report_never_started();
  }
  started_ = false;
  packets_before_start_ = 0;
}

void StreamCheck::format_changed(const Register& changed) {
  if (has_streamed_ && changed_ == nullptr) {
    changed_ = &changed;
  }
}

void StreamCheck::video_was_reset() {
  has_streamed_ = false;
  changed_ = nullptr;
}

void StreamCheck::check_packet_size() {
  const std::size_t allowed = udc_.max_packet_size();
  const std::size_t fitting = allowed / 32;
  if (registers_.get(field::pksz) != fitting) {
    events_.report(
        rule::packet_size_mismatch,
        "the FIFO makes packets of {} bytes, but alternate {} carries {}; write 0x{:02x} "
        "to PKSZ (0x30)",
        fifo_.packet_size(), udc_.alternate(), allowed, fitting);
  } else if (fifo_.packet_size() > allowed) {
    events_.report(rule::packet_size_mismatch,
                   "alternate {} has no room for the packet number; clear ENPKNO (bit 1 of 0x31), "
                   "or select an alternate of {} bytes",
                   udc_.alternate(), fifo_.packet_size());
  }
}

void StreamCheck::report_never_started() {
  if (lacked_en_sys_) {
    events_.report(rule::stream_without_en_sys,
                   "packets were requested while the clocks are stopped, so all are empty; write 1 "
                   "to EN_SYS (0x53), also after each reset of the registers");
  }
  if (held_resets_ != 0) {
    events_.report(rule::stream_under_reset,
                   "packets were requested while bits 0x{:02x} of RST (0x50) hold the video path "
                   "in reset, so no frame comes; write 0 to RST",
                   held_resets_);
  }
}

}  // namespace ovcam::emulator::ov511
