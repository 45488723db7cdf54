// The OV511+ (or OV511) as a USB device: its blocks, and the system control that joins them
// (datasheet, 2.2.6).
#pragma once

#include <cstdint>

#include "emulator/board/board.hpp"
#include "emulator/board/bridge.hpp"
#include "emulator/ov511/model.hpp"
#include "emulator/ov511/pio.hpp"
#include "emulator/ov511/sccb_master.hpp"
#include "emulator/ov511/snapshot.hpp"
#include "emulator/ov511/stream_check.hpp"
#include "emulator/ov511/udc.hpp"
#include "emulator/ov511/video_path.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::emulator::ov511 {

class Chip final : public usb::Device, public Bridge {
 public:
  Chip(Board& board, const Model& model, std::uint8_t custom_id);

  usb::Identity identity() override { return udc_.identity(); }
  void attach(std::function<void()> unplug) override;
  /// Leaves the registers and status as the host did, for a verdict on them.
  void detach() override;
  void signal(usb::BusSignal signal) override;
  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override;
  bool packet_ready() override;
  /// Makes the packet of the board's present time, then advances its clock by 1 ms.
  usb::PacketResult packet(usb::PacketBuffer buffer) override;
  void miss_packet() override;

  void brown_out() override;
  void set_button(bool pressed) override { snapshot_.set_button(pressed); }
  RegisterFile& registers() override { return registers_; }
  [[nodiscard]] BridgeStatus status() const override;

  /// What the last packet was. Frame numbers are the stamp's, so a lost frame's is passed over.
  [[nodiscard]] const PacketInfo& last_packet() const { return last_packet_; }
  [[nodiscard]] Seam<DramWrite>& dram_writes() { return video_.dram().writes; }
  [[nodiscard]] Seam<FrameAdmission>& frame_admission() { return video_.admission; }

 private:
  void power_on();
  void reset_registers();
  void reset_blocks(std::uint8_t rst);
  void drive_sensor_pins();
  [[nodiscard]] bool clocks_run() const;
  bool refuse_in_suspend();

  usb::ControlResult access_register(const usb::Setup& setup, ByteSpan data);
  std::uint8_t read_register(std::uint8_t address);
  void write_register(std::uint8_t address, std::uint8_t value);
  void run_millisecond(usb::PacketBuffer buffer);

  Board& board_;
  const std::uint8_t custom_id_;
  RegisterFile registers_;
  Udc udc_;
  SccbMaster sccb_;
  Pio pio_;
  Snapshot snapshot_;
  VideoPath video_;
  StreamCheck check_;
  bool suspended_ = false;
  bool sensor_powered_ = true;
  PacketInfo last_packet_;
};

}  // namespace ovcam::emulator::ov511
