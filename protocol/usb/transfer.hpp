// A transfer, from the host's request to its completion.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "protocol/usb/device.hpp"
#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::usb {

/// One service interval's part of an isochronous transfer.
struct IsoPacket {
  std::uint32_t offset = 0;  // in the host's buffer
  std::uint32_t length = 0;  // the room that the host gave
  std::uint32_t actual_length = 0;
  Status status = Status::not_served;

  bool operator==(const IsoPacket&) const = default;
};

/// Linux's URB_SHORT_NOT_OK and URB_ISO_ASAP, in Submission::flags.
inline constexpr std::uint32_t short_is_error = 1;
inline constexpr std::uint32_t start_at_once = 2;

/// What a host asks for, apart from its data and packets.
struct Submission {
  std::uint64_t id = 0;
  std::uint8_t endpoint = 0;  // with direction_in
  TransferType type = TransferType::control;
  /// Of the host's buffer.
  std::uint32_t length = 0;
  Setup setup;
  /// A control transfer with this goes to the port, and not to the device.
  std::optional<BusSignal> signal;
  std::uint32_t flags = 0;
  /// Only an observer sees these two. Completion sets the frame that it really was.
  std::uint32_t start_frame = 0;
  std::uint32_t interval = 0;
  /// The transport's own, for its reply.
  std::uint32_t tag = 0;

  [[nodiscard]] bool is_in() const { return (endpoint & direction_in) != 0; }
};

struct Transfer : Submission {
  Status status = Status::ok;
  std::uint32_t actual_length = 0;
  std::vector<IsoPacket> packets;
  /// It starts with the data, and is never shrunk, so that no byte is cleared twice.
  Bytes buffer;
  /// The sum of PacketResult::elapsed that has yet to be paced.
  std::chrono::microseconds elapsed{0};

  [[nodiscard]] ByteView out_data() const { return ByteView(buffer).first(is_in() ? 0 : length); }
  /// Packets follow one another without gaps.
  [[nodiscard]] ByteView in_data() const {
    return ByteView(buffer).first(is_in() ? actual_length : 0);
  }
};

enum class TransferStage { submitted, completed };
/// A bus monitor. A transfer is submitted when its turn comes, and one that is cancelled completes
/// with Status::unlinked.
using TransferObserver = std::function<void(TransferStage, const Transfer&)>;

}  // namespace ovcam::usb
