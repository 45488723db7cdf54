// Watches how a driver starts and changes the stream, and reports what would fail on hardware.
#pragma once

#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/iso_fifo.hpp"
#include "emulator/ov511/udc.hpp"

namespace ovcam::emulator::ov511 {

/// Whether the clocks run and no block of the video path is held in reset.
[[nodiscard]] bool video_enabled(const RegisterFile& registers);

class StreamCheck {
 public:
  StreamCheck(const RegisterFile& registers, const Udc& udc, const IsoFifo& fifo, Events& events)
      : registers_(registers), udc_(udc), fifo_(fifo), events_(events) {}

  /// The host asks for a packet.
  void packet_requested();
  /// The host leaves the alternate, or the bus.
  void stream_ended();
  /// A register that needs a reset has changed.
  void format_changed(const Register& changed);
  void video_was_reset();

 private:
  void check_packet_size();
  void report_never_started();

  const RegisterFile& registers_;
  const Udc& udc_;
  const IsoFifo& fifo_;
  Events& events_;

  // Since the alternate was selected.
  bool started_ = false;
  int packets_before_start_ = 0;
  bool lacked_en_sys_ = false;
  std::uint8_t held_resets_ = 0;

  // Since the last reset.
  bool has_streamed_ = false;
  const Register* changed_ = nullptr;
};

}  // namespace ovcam::emulator::ov511
