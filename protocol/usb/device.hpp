// A full-speed USB device as a transport sees it: a control pipe and isochronous IN endpoint 1.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>

#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::usb {

inline constexpr std::uint8_t stream_endpoint = 1;
/// The most that a full-speed isochronous packet holds.
inline constexpr std::size_t max_packet_size = 1023;
using PacketBuffer = std::span<std::uint8_t, max_packet_size>;

/// What a transport lists about a device before any host has it.
struct Identity {
  Bytes device_descriptor;
  Bytes configuration_descriptor;  // with its interfaces and endpoints
};

struct ControlResult {
  Status status = Status::ok;
  std::size_t length = 0;
  /// Wall time before the reply, on every clock. Later control replies queue behind it.
  std::chrono::milliseconds delay{0};
  /// No reply comes; the transfer is pending until the host unlinks it.
  bool hangs = false;
};

struct PacketResult {
  Status status = Status::ok;
  std::size_t length = 0;
};

/// What a host controller does to the port, outside any transfer.
enum class BusSignal { reset, suspend, resume };

/// A transport makes all calls but identity() and plugged_in() from one thread at a time.
class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] virtual Identity identity() = 0;
  /// A device that is not plugged in is neither listed nor imported.
  [[nodiscard]] virtual bool plugged_in() { return true; }

  /// A host has taken the device, which powers on. Until detach(), any thread may call `unplug`:
  /// the transport then makes no new transfer, sends the replies already made, and disconnects.
  virtual void attach(std::function<void()> unplug) = 0;
  virtual void detach() = 0;
  virtual void signal(BusSignal signal) = 0;

  /// `data` holds the data stage of an OUT transfer, or is the room for that of an IN transfer.
  virtual ControlResult control(const Setup& setup, ByteSpan data) = 0;

  /// False while making the next packet would have to wait for the disk.
  [[nodiscard]] virtual bool packet_ready() { return true; }
  /// The packet of the next millisecond. The transport reports babble if it overfills the host's.
  virtual PacketResult packet(PacketBuffer buffer) = 0;
  /// Follows the last packet of each isochronous transfer. An error replaces all its packets.
  virtual Status finish_transfer() { return Status::ok; }
  /// A millisecond in which the host asked for no packet. Only the free-running clock has them.
  virtual void miss_packet() = 0;
};

}  // namespace ovcam::usb
