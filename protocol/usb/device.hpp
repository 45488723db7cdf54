// A USB device as the transfer engine sees it: of any speed, with any endpoints.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string_view>

#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::usb {

/// What a device with one configuration says of itself.
struct Descriptors {
  Speed speed = Speed::full;
  Bytes device;
  /// With its interfaces and endpoints.
  Bytes configuration;
  /// Strings, the device qualifier and all else, by the wValue of GET_DESCRIPTOR.
  std::map<std::uint16_t, Bytes> others;
};

/// What SET_CONFIGURATION and SET_INTERFACE have chosen.
struct Selection {
  /// 0 while the device is unconfigured.
  std::uint8_t configuration = 0;
  /// By interface. One that is left out has alternate 0.
  std::map<std::uint8_t, std::uint8_t> alternates;

  [[nodiscard]] std::uint8_t alternate(std::uint8_t interface) const {
    const auto found = alternates.find(interface);
    return found == alternates.end() ? 0 : found->second;
  }
};

struct ControlResult {
  Status status = Status::ok;
  std::size_t length = 0;
  /// Wall time before the reply, on every clock. Later control replies queue behind it.
  std::chrono::milliseconds delay{0};
  /// No reply comes; the transfer is pending until the host cancels it.
  bool hangs = false;
};

struct PacketResult {
  Status status = Status::ok;
  /// Of an IN packet.
  std::size_t length = 0;
  /// "Not yet", from a bulk or interrupt endpoint. It is asked again after every other transfer,
  /// and after HubPort::wake.
  bool nak = false;
  /// For a bulk endpoint that streams by a clock of its own: how far that has gone for this answer.
  /// It paces the transfer. After a NAK that has taken time, the endpoint is asked again at once.
  std::chrono::microseconds elapsed{0};
};

struct TransferResult {
  /// An error replaces all its packets.
  Status status = Status::ok;
  /// Wall time by which its completion is late, on every clock.
  std::chrono::nanoseconds delay{0};
};

/// What a host controller does to the port, outside any transfer.
enum class BusSignal { reset, suspend, resume };

/// What a device can do to the port that it is plugged into. Any thread may call these.
struct HubPort {
  /// The transport makes no new transfer, sends the replies already made, and disconnects.
  std::function<void()> unplug;
  /// An endpoint that has answered NAK may be ready now.
  std::function<void()> wake;
};

/// Any thread may ask for descriptors and plugged_in(). The other calls come from one thread at a
/// time, and name only endpoints that are in descriptors().
class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] virtual Descriptors descriptors() = 0;
  /// What a transport announces before any request. Only a fault makes them differ.
  [[nodiscard]] virtual Descriptors announced_descriptors() { return descriptors(); }
  /// A device that is not plugged in is neither listed nor given to a host.
  [[nodiscard]] virtual bool plugged_in() { return true; }

  /// A host has taken the device, which powers on. `port` is valid until detach().
  virtual void attach(HubPort port) = 0;
  virtual void detach() = 0;
  virtual void signal(BusSignal signal) = 0;
  /// Makes this choice with no request from the host, as the machine that exports a device does.
  virtual void select(const Selection& selection) = 0;

  /// `data` holds the data stage of an OUT transfer, or is the room for that of an IN transfer.
  virtual ControlResult control(const Setup& setup, ByteSpan data) = 0;

  /// False while making the endpoint's next packet would have to wait for the disk.
  [[nodiscard]] virtual bool packet_ready(std::uint8_t /*endpoint*/) { return true; }
  /// `data` is an OUT packet, or room for the largest IN packet of the device's speed. The engine
  /// reports babble if the host has less room. Each isochronous packet is one service interval.
  virtual PacketResult packet(std::uint8_t endpoint, ByteSpan data) = 0;
  /// Follows the last packet of a transfer.
  virtual TransferResult finish_transfer(std::uint8_t /*endpoint*/) { return {}; }

  // These two are where wall time shows in a device's bytes.

  /// A service interval in which the host asked for no packet. Only the free clock has them.
  virtual void miss_packet(std::uint8_t /*endpoint*/) {}
  /// The next request comes ahead of packets that the host asked for before it, because of `cause`.
  virtual void overtaken(std::string_view /*cause*/) {}
};

}  // namespace ovcam::usb
