// A bridge that streams over USB, and what it tells faults and the inspector about its frames.
#pragma once

#include <cstdint>
#include <optional>

#include "emulator/board/bridge.hpp"
#include "protocol/encoded_frame.hpp"
#include "protocol/usb/device.hpp"
#include "support/random.hpp"

namespace ovcam::emulator {

/// A frame's first packet is its SOF, and its last its EOF. `idle` belongs to no frame.
enum class PacketKind { idle, sof, data, eof };

/// Which part of which frame a packet is.
struct PacketInfo {
  PacketKind kind = PacketKind::idle;
  /// The number of the frame being sent, or of the last one; -1 before the first.
  std::int64_t frame = -1;
  std::size_t length = 0;
  /// For all kinds but `idle`: the frame's size, and the bytes of the packet's number.
  Size size;
  std::size_t number_length = 0;
};

/// What a host can make of a packet's bytes, which a fault may have damaged.
struct PacketReading {
  PacketKind kind = PacketKind::idle;
  /// What it adds to its frame.
  ByteView content;
  /// Its own number, and that of the packet after it. Both are 0 if packets have none.
  int number = 0;
  int next_number = 0;
  /// Where packets have such a bit, a frame begins when it changes, and `kind` is never `sof`.
  /// These packets may have any length.
  std::optional<bool> frame_id;
  /// Why it spoils its frame, if it does.
  std::string_view flaw;
};

/// How a bridge marks frames in its packets: how to read the marks, and how to spoil them.
class Framing {
 public:
  virtual ~Framing() = default;

  [[nodiscard]] virtual PacketReading read(ByteView packet) const = 0;
  /// Says how the frame that has just ended is encoded. Returns why its bytes are no whole frame,
  /// or nothing.
  [[nodiscard]] virtual std::string_view describe(EncodedFrame& frame) const = 0;

  /// Makes it a packet like those between frames, and returns its new length.
  [[nodiscard]] virtual std::size_t blank(ByteSpan packet) const = 0;
  /// The length of the data packets of the frame that `eof` ends.
  [[nodiscard]] virtual std::size_t data_length(ByteView eof) const = 0;
  /// Makes it a data packet of that frame, with noise in it.
  virtual void fill_with_noise(ByteSpan packet, ByteView eof, Random& random) const = 0;
  /// Numbers it as the packet that comes `later` packets after `earlier`, if packets have numbers.
  virtual void renumber(ByteSpan /*packet*/, ByteView /*earlier*/, std::int64_t /*later*/) const {}
  /// The bytes at the start of a SOF that make it one.
  [[nodiscard]] virtual std::size_t sof_marker_length() const = 0;
  /// Makes a data packet seem to begin a frame. `marker` is those bytes of the true SOF.
  virtual void forge_sof(ByteSpan packet, ByteView marker) const = 0;
  /// With SeamKind::size_marker: makes an EOF give this width or height. With neither, it gives a
  /// little less of both.
  virtual void misstate_size(ByteSpan /*eof*/, std::optional<int> /*width*/,
                             std::optional<int> /*height*/) const {}
};

/// How a stream goes over a bulk endpoint. The bridge's packet() then gives a whole payload.
struct BulkLayout {
  std::size_t packet_size = 0;
  std::size_t largest_payload = 0;
  /// The length at which the host takes a payload to have ended.
  std::size_t expected_payload = 0;
  /// The time that each call of packet() takes, unless it answers NAK.
  std::chrono::microseconds period{0};
};

class UsbBridge : public Bridge, public usb::Device {
 public:
  /// Only packets of this endpoint count stream time, and meet the faults.
  [[nodiscard]] virtual bool carries_stream(std::uint8_t /*endpoint*/) const { return true; }
  /// Nothing for an isochronous stream.
  [[nodiscard]] virtual std::optional<BulkLayout> bulk_layout() const { return std::nullopt; }
  [[nodiscard]] virtual const PacketInfo& last_packet() const = 0;
  [[nodiscard]] virtual const Framing& framing() const = 0;
  /// The register that a control request reads or writes, if any.
  [[nodiscard]] virtual std::optional<std::uint8_t> register_of(const usb::Setup& setup) const = 0;
};

// What passes the seams of a bridge with SeamKind::dram.

/// A frame that the DRAM is about to accept.
struct FrameAdmission {
  std::int64_t frame;
  /// The memory overflows: the frame takes its number, and is lost.
  bool overflow = false;
};

/// Bytes that have just been stored from `address` on. A byte at an even address is bits 7-0 of
/// a word, and the next one bits 15-8.
struct DramWrite {
  std::size_t address;
  ByteSpan bytes;
};

}  // namespace ovcam::emulator
