// The OV511+ as its host sees it through a scenario's faults.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

#include "camera/stage.hpp"
#include "emulator/ov511/chip.hpp"
#include "faults/usb_traffic.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::camera {

class UsbFace final : public usb::Device {
 public:
  UsbFace(emulator::ov511::Chip& chip, Stage& stage, std::mutex& mutex)
      : chip_(chip), stage_(stage), mutex_(mutex) {}

  // These lock the mutex.
  usb::Identity identity() override;
  bool plugged_in() override;
  void attach(std::function<void()> unplug) override;
  void detach() override;
  void signal(usb::BusSignal signal) override;
  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override;
  bool packet_ready() override;
  usb::PacketResult packet(usb::PacketBuffer buffer) override;
  usb::Status finish_transfer() override;
  void miss_packet() override;

  // For these the caller has locked it.

  /// Tells the transport if a fault has cut the cable. False if one has.
  bool follow_cable();
  void watch_packets(std::function<void(usb::Status, ByteView)> listener);
  /// Only the counts of attaches, frames sent and each kind of transfer.
  [[nodiscard]] scenario::Tally tally() const { return tally_; }

 private:
  /// False if the cable is cut, so that nothing reaches the chip.
  bool begin_turn();
  void serve(faults::ControlTransfer& transfer);
  void patch_descriptor(faults::ControlTransfer& transfer);
  usb::PacketResult next_packet(usb::PacketBuffer buffer);
  faults::Packet make_packet(usb::PacketBuffer buffer, bool overtaking);
  void follow_frame(faults::Packet::Kind kind);
  void count_frame(faults::Packet::Kind made, bool delivered);
  void break_stream();

  emulator::ov511::Chip& chip_;
  Stage& stage_;
  std::mutex& mutex_;

  Site<faults::ControlRequest> requests_{stage_.faults()};
  Site<faults::ControlReply> replies_{stage_.faults()};
  Site<faults::Descriptors> descriptors_{stage_.faults()};
  Site<faults::Packet> packets_{stage_.faults()};
  Site<faults::StreamBreak> stream_breaks_{stage_.faults()};
  Site<emulator::ov511::FrameAdmission> admissions_{stage_.faults(), &chip_.frame_admission()};
  Site<emulator::ov511::DramWrite> dram_writes_{stage_.faults(), &chip_.dram_writes()};

  std::function<void()> unplug_;
  std::vector<std::function<void(usb::Status, ByteView)>> watchers_;
  scenario::Tally tally_;
  usb::Status transfer_status_ = usb::Status::ok;
  faults::HeldPacket overtaken_;

  // The frame that the chip is sending.
  std::int64_t frame_packets_ = 0;
  bool frame_delivered_ = false;
};

}  // namespace ovcam::camera
