// What passes between a USB bridge and its host, as faults see it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "emulator/ov511/iso_fifo.hpp"
#include "picture/picture.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::faults {

struct ControlTransfer {
  const usb::Setup& setup;
  /// The bridge's register that it reads or writes, if any.
  std::optional<std::uint8_t> address;
  ByteSpan data;
  usb::ControlResult result;

  [[nodiscard]] bool failed() const { return result.status != usb::Status::ok || result.hangs; }
};

/// On its way to the chip. One that has failed does not get there.
struct ControlRequest {
  ControlTransfer& transfer;
};

/// On its way back from the chip, which has served it.
struct ControlReply {
  ControlTransfer& transfer;
};

struct Descriptors {
  usb::Identity& identity;
  /// The one that a transfer asks for. Nothing for the record that the transport lists.
  std::optional<usb::DescriptorType> requested;
};

/// The stream has stopped, so what a fault has held back is void.
struct StreamBreak {};

struct Packet {
  using Kind = emulator::ov511::PacketKind;

  usb::PacketBuffer buffer;
  std::size_t length = 0;
  usb::Status status = usb::Status::ok;
  /// What the chip made it, and what is left of that after the faults so far.
  Kind made = Kind::idle;
  Kind kind = Kind::idle;
  /// Its place in the frame, from 0 for the SOF.
  std::int64_t index = 0;
  Size frame_size;
  /// Its last byte is its number.
  bool numbered = false;
  /// The number of its transfer, and the status with which that will end.
  std::int64_t transfer = 0;
  usb::Status transfer_status = usb::Status::ok;
  /// It changes places with the packet after it, or the one before.
  bool late = false;
  bool overtaking = false;

  [[nodiscard]] ByteSpan bytes() const { return buffer.first(length); }

  void empty() {
    length = 0;
    lose();
  }
  /// Makes it a packet like those between frames.
  void blank() {
    std::ranges::fill(bytes(), 0);
    lose();
  }
  void lose() { kind = Kind::idle; }
};

/// A packet kept for later.
class HeldPacket {
 public:
  void hold(const Packet& packet) {
    std::ranges::copy(packet.bytes(), bytes_.begin());
    result_ = {packet.status, packet.length};
    held_ = true;
  }
  usb::PacketResult release(usb::PacketBuffer buffer) {
    std::copy_n(bytes_.begin(), result_.length, buffer.begin());
    held_ = false;
    return result_;
  }
  /// Sends it in place of `packet`.
  void replace(Packet& packet) {
    const usb::PacketResult result = release(packet.buffer);
    packet.status = result.status;
    packet.length = result.length;
    packet.lose();
  }
  void discard() { held_ = false; }
  explicit operator bool() const { return held_; }

 private:
  std::array<std::uint8_t, usb::max_packet_size> bytes_{};
  usb::PacketResult result_;
  bool held_ = false;
};

}  // namespace ovcam::faults
