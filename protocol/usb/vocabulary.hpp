// The words of USB 1.1, chapter 9, and Linux's status codes for transfers.
#pragma once

#include <cstdint>

namespace ovcam::usb {

/// USB/IP carries these as they are on x86 Linux: minus an errno.
enum class Status : std::int32_t {
  ok = 0,
  no_endpoint = -2,     // ENOENT
  not_served = -18,     // EXDEV
  no_device = -19,      // ENODEV
  invalid = -22,        // EINVAL
  stall = -32,          // EPIPE
  no_response = -62,    // ETIME
  host_overrun = -70,   // ECOMM
  protocol = -71,       // EPROTO
  babble = -75,         // EOVERFLOW
  crc = -84,            // EILSEQ
  too_large = -90,      // EMSGSIZE
  unlinked = -104,      // ECONNRESET
  shut_down = -108,     // ESHUTDOWN
  timed_out = -110,     // ETIMEDOUT
  short_packet = -121,  // EREMOTEIO
};

enum class RequestType : std::uint8_t { standard, device_class, vendor, reserved };
enum class Recipient : std::uint8_t { device, interface, endpoint, other };

enum class Request : std::uint8_t {
  get_status = 0,
  clear_feature = 1,
  set_feature = 3,
  set_address = 5,
  get_descriptor = 6,
  set_descriptor = 7,
  get_configuration = 8,
  set_configuration = 9,
  get_interface = 10,
  set_interface = 11,
  synch_frame = 12,
};

enum class DescriptorType : std::uint8_t {
  device = 1,
  configuration = 2,
  string = 3,
  interface = 4,
  endpoint = 5,
};

/// Bit 7 of bmRequestType and of an endpoint's address.
inline constexpr std::uint8_t direction_in = 0x80;

/// The setup packet of a control transfer.
struct Setup {
  std::uint8_t request_type = 0;
  std::uint8_t request = 0;
  std::uint16_t value = 0;
  std::uint16_t index = 0;
  std::uint16_t length = 0;

  [[nodiscard]] constexpr bool is_in() const { return (request_type & direction_in) != 0; }
  [[nodiscard]] constexpr RequestType type() const {
    return static_cast<RequestType>((request_type >> 5) & 3);
  }
  [[nodiscard]] constexpr Recipient recipient() const {
    return static_cast<Recipient>(request_type & 0x1f);
  }
  bool operator==(const Setup&) const = default;
};

}  // namespace ovcam::usb
