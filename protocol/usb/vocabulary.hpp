// The words of USB 2.0, chapter 9, and Linux's status codes for transfers.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>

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

enum class Speed : std::uint8_t { low, full, high, super };

/// The bus's frame, or its microframe from high speed up.
[[nodiscard]] constexpr std::chrono::microseconds frame_period(Speed speed) {
  return std::chrono::microseconds(speed >= Speed::high ? 125 : 1000);
}

/// The most that an endpoint can carry in one of those.
[[nodiscard]] constexpr std::size_t largest_packet(Speed speed) {
  return std::array<std::size_t, 4>{8, 1023, 3 * 1024, 48 * 1024}[static_cast<int>(speed)];
}

/// As an endpoint's bmAttributes numbers them.
enum class TransferType : std::uint8_t { control, isochronous, bulk, interrupt };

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
  device_qualifier = 6,
  other_speed_configuration = 7,
  interface_association = 11,
};

/// Cameras stand on one bus, on which device 1 is the root hub.
inline constexpr std::uint16_t bus_number = 1;
[[nodiscard]] constexpr std::uint8_t device_number(std::size_t index) {
  return static_cast<std::uint8_t>(index + 2);
}
/// "1-1" for the first device.
[[nodiscard]] inline std::string busid_of(std::size_t index) {
  return std::to_string(bus_number) + '-' + std::to_string(index + 1);
}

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
  /// Whether it is that standard request.
  [[nodiscard]] constexpr bool is(Request standard) const {
    return type() == RequestType::standard && Request{request} == standard;
  }
  /// Of GET_DESCRIPTOR.
  [[nodiscard]] constexpr DescriptorType descriptor_type() const {
    return static_cast<DescriptorType>(value >> 8);
  }
  bool operator==(const Setup&) const = default;
};

/// How a host asks a hub to reset a port, and how a bus monitor shows a reset.
inline constexpr Setup port_reset_request{0x23, static_cast<std::uint8_t>(Request::set_feature), 4};

}  // namespace ovcam::usb
