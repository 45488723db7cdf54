// The OV511+ (or OV511) as a USB device: its blocks, and the system control that joins them
// (datasheet, 2.2.6).
#pragma once

#include <cstdint>

#include "emulator/board/board.hpp"
#include "emulator/board/usb_bridge.hpp"
#include "emulator/ov511/model.hpp"
#include "emulator/ov511/pio.hpp"
#include "emulator/ov511/sccb_master.hpp"
#include "emulator/ov511/snapshot.hpp"
#include "emulator/ov511/stream_check.hpp"
#include "emulator/ov511/udc.hpp"
#include "emulator/ov511/video_path.hpp"

namespace ovcam::emulator::ov511 {

class Chip final : public UsbBridge {
 public:
  Chip(Board& board, const Model& model, std::uint8_t custom_id);

  usb::Descriptors descriptors() override { return udc_.descriptors(); }
  void attach(usb::HubPort port) override;
  /// Leaves the registers and status as the host did, for a verdict on them.
  void detach() override;
  void signal(usb::BusSignal signal) override;
  void select(const usb::Selection& selection) override { udc_.select(selection); }
  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override;
  bool packet_ready(std::uint8_t endpoint) override;
  /// Makes the packet of the board's present time, then advances its clock by 1 ms.
  usb::PacketResult packet(std::uint8_t endpoint, ByteSpan buffer) override;
  void miss_packet(std::uint8_t endpoint) override;

  void brown_out() override;
  void set_button(bool pressed) override { snapshot_.set_button(pressed); }
  RegisterFile& registers() override { return registers_; }
  [[nodiscard]] BridgeStatus status() const override;

  std::vector<AnySeam*> seams() override { return {&video_.admission, &video_.dram().writes}; }

  /// Frame numbers are the stamp's, so a lost frame's is passed over.
  [[nodiscard]] const PacketInfo& last_packet() const override { return last_packet_; }
  [[nodiscard]] const Framing& framing() const override { return markers_; }
  [[nodiscard]] std::optional<std::uint8_t> register_of(const usb::Setup& setup) const override;

 private:
  void power_on();
  void reset_registers();
  void reset_blocks(std::uint8_t rst);
  void drive_sensor_pins();
  [[nodiscard]] bool clocks_run() const;

  usb::ControlResult access_register(const usb::Setup& setup, ByteSpan data);
  std::uint8_t read_register(std::uint8_t address);
  void write_register(std::uint8_t address, std::uint8_t value);
  void run_millisecond(ByteSpan buffer);

  Board& board_;
  const std::uint8_t custom_id_;
  RegisterFile registers_;
  Udc udc_;
  SccbMaster sccb_;
  Pio pio_;
  Snapshot snapshot_;
  VideoPath video_;
  StreamCheck check_;
  Markers markers_{registers_};
  bool suspended_ = false;
  bool sensor_powered_ = true;
  PacketInfo last_packet_;
};

}  // namespace ovcam::emulator::ov511
