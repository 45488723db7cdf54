// What passes between a USB bridge and its host, as faults see it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "emulator/board/usb_bridge.hpp"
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

struct DescriptorRead {
  usb::Descriptors& descriptors;
  /// The one that a transfer asks for. Nothing for the record that the transport lists.
  std::optional<usb::DescriptorType> requested;
};

/// The stream has stopped, so what a fault has held back is void.
struct StreamBreak {};

struct Packet {
  using Kind = emulator::PacketKind;

  const emulator::Framing* framing = nullptr;
  ByteSpan buffer;
  std::size_t length = 0;
  usb::Status status = usb::Status::ok;
  /// What the chip made it, and what is left of that after the faults so far.
  Kind made = Kind::idle;
  Kind kind = Kind::idle;
  /// Its place in the frame, from 0 for the SOF.
  std::int64_t index = 0;
  Size frame_size;
  std::size_t number_length = 0;
  /// The number of its transfer, and the status with which that will end.
  std::int64_t transfer = 0;
  usb::Status transfer_status = usb::Status::ok;
  /// It changes places with the packet after it, or the one before.
  bool late = false;
  bool overtaking = false;
  /// There is no packet, and no fault sees it.
  bool nak = false;

  [[nodiscard]] ByteSpan bytes() const { return buffer.first(length); }

  void empty() {
    length = 0;
    lose();
  }
  /// Makes it a packet like those between frames.
  void blank() {
    length = framing->blank(bytes());
    lose();
  }
  void lose() { kind = Kind::idle; }
};

/// A transfer of the stream has all its packets.
struct TransferEnd {
  /// In wall time.
  emulator::Duration delay{0};
};

/// A packet kept for later.
class HeldPacket {
 public:
  void hold(const Packet& packet) {
    bytes_.assign(packet.bytes().begin(), packet.bytes().end());
    status_ = packet.status;
    held_ = true;
  }
  usb::PacketResult release(ByteSpan buffer) {
    std::ranges::copy(bytes_, buffer.begin());
    held_ = false;
    return {status_, bytes_.size()};
  }
  /// Sends it in place of `packet`.
  void replace(Packet& packet) {
    const usb::PacketResult result = release(packet.buffer);
    packet.status = result.status;
    packet.length = result.length;
    packet.lose();
  }
  /// They stay until the next hold().
  [[nodiscard]] ByteView bytes() const { return bytes_; }
  void discard() { held_ = false; }
  explicit operator bool() const { return held_; }

 private:
  Bytes bytes_;
  usb::Status status_ = usb::Status::ok;
  bool held_ = false;
};

}  // namespace ovcam::faults
