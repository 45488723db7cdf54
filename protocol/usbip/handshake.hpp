// A connection before it holds a device: a list or an import. It knows no socket.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "protocol/usb/device.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::usbip {

inline constexpr std::uint16_t bus_number = 1;
/// Number 1 is a bus's root hub.
[[nodiscard]] constexpr std::uint32_t device_number(std::size_t index) {
  return static_cast<std::uint32_t>(index + 2);
}

[[nodiscard]] DeviceRecord make_record(const usb::Identity& identity, std::size_t index);

class Handshake {
 public:
  /// The bytes still to come, or 0 when the request is whole. What follows it is not its business.
  [[nodiscard]] std::size_t wanted() const;
  /// Takes at most wanted() bytes. Throws ProtocolError.
  void receive(ByteView bytes);

  [[nodiscard]] bool begun() const { return !request_.empty(); }
  /// Of a whole request: the bus ID to import, or nothing for a list.
  [[nodiscard]] std::optional<std::string> busid() const;

 private:
  Bytes request_;
  bool imports_ = false;
};

}  // namespace ovcam::usbip
