// The link of a USB camera, on which faults meet control transfers, descriptors and packets.
#pragma once

#include "camera/bulk_sender.hpp"
#include "camera/link.hpp"
#include "emulator/board/usb_bridge.hpp"
#include "faults/usb_traffic.hpp"

namespace ovcam::camera {

class UsbLink final : public Link, private usb::Device {
 public:
  UsbLink(emulator::UsbBridge& bridge, const LinkContext& camera);

  usb::Device* usb() override { return this; }
  void entry_applied() override { follow_cable(); }
  void complete(CameraStatus& status) const override;

 private:
  // These take the lock.
  usb::Descriptors descriptors() override;
  usb::Descriptors announced_descriptors() override;
  bool plugged_in() override;
  void attach(usb::HubPort port) override;
  void detach() override;
  void signal(usb::BusSignal signal) override;
  void select(const usb::Selection& selection) override;
  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override;
  bool packet_ready(std::uint8_t endpoint) override;
  usb::PacketResult packet(std::uint8_t endpoint, ByteSpan buffer) override;
  usb::TransferResult finish_transfer(std::uint8_t endpoint) override;
  void miss_packet(std::uint8_t endpoint) override;
  void overtaken(std::string_view cause) override;

  /// Tells the transport if a fault has cut the cable. False if one has.
  bool follow_cable();
  /// False if the cable is cut, so that nothing reaches the bridge.
  bool begin_turn();
  void end_packet();
  void serve(faults::ControlTransfer& transfer);
  void patch_descriptor(faults::ControlTransfer& transfer);
  usb::PacketResult bulk_packet(std::uint8_t endpoint, const emulator::BulkLayout& layout,
                                ByteSpan buffer);
  usb::PacketResult stream_packet(std::uint8_t endpoint, ByteSpan buffer);
  usb::PacketResult next_packet(std::uint8_t endpoint, ByteSpan buffer);
  faults::Packet make_packet(std::uint8_t endpoint, ByteSpan buffer, bool overtaking);
  void follow_frame(emulator::PacketKind kind);
  void count_frame(emulator::PacketKind made, bool delivered);
  void break_stream();
  void describe_target(ActiveFaults::Target& target) const;

  emulator::UsbBridge& bridge_;
  std::mutex& mutex_;
  emulator::Board& board_;
  Timeline& timeline_;
  std::optional<FrameCollector>& frames_;
  emulator::Seam<faults::ControlRequest> requests_;
  emulator::Seam<faults::ControlReply> replies_;
  emulator::Seam<faults::DescriptorRead> descriptor_reads_;
  emulator::Seam<faults::Packet> packets_;
  emulator::Seam<faults::TransferEnd> transfer_ends_;
  emulator::Seam<faults::StreamBreak> stream_breaks_;

  std::function<void()> unplug_;
  // What is being served, for the trace of a strike.
  const faults::ControlTransfer* request_ = nullptr;
  const faults::Packet* packet_ = nullptr;
  std::int64_t packets_made_ = 0;
  std::int64_t frames_sent_ = 0;
  std::int64_t transfers_ = 0;
  usb::Status transfer_status_ = usb::Status::ok;
  faults::HeldPacket late_packet_;
  BulkSender bulk_;
  std::int64_t streams_ = 0;
  // Since the host came.
  bool has_missed_ = false;
  bool was_overtaken_ = false;
  // The frame that the bridge is sending.
  std::int64_t frame_packets_ = 0;
  bool frame_delivered_ = false;
};

}  // namespace ovcam::camera
