// A connection before it holds a device: a list or an import. It knows no socket.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "protocol/usb/device.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::usbip {

[[nodiscard]] DeviceRecord make_record(const usb::Descriptors& descriptors, std::size_t index);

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
