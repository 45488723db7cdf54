// USB/IP's messages and their bytes, for both ends of a connection.
//
// encode() appends to `out`. A decoder needs at least its message's size, and ignores the rest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "protocol/error.hpp"
#include "protocol/usb/transfer.hpp"
#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::usbip {

inline constexpr std::uint16_t default_port = 3240;

// Before an import.

inline constexpr std::uint16_t protocol_version = 0x0111;
inline constexpr std::size_t operation_size = 8;
inline constexpr std::size_t count_size = 4;
inline constexpr std::size_t busid_size = 32;
inline constexpr std::size_t record_size = 312;
inline constexpr std::size_t interface_size = 4;

/// Linux's numbers, among which 4 is wireless.
[[nodiscard]] constexpr std::uint32_t speed_code(usb::Speed speed) {
  return speed == usb::Speed::super ? 5 : static_cast<std::uint32_t>(speed) + 1;
}

enum class OperationCode : std::uint16_t {
  list = 0x8005,
  list_reply = 0x0005,
  import = 0x8003,
  import_reply = 0x0003,
};
enum class OperationStatus : std::uint32_t { good = 0, failed = 1, busy = 2, no_device = 4 };

struct Operation {
  OperationCode code = OperationCode::list;
  OperationStatus status = OperationStatus::good;
  bool operator==(const Operation&) const = default;
};

struct ClassCodes {
  std::uint8_t main = 0;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  bool operator==(const ClassCodes&) const = default;
};

struct DeviceRecord {
  std::string path;
  std::string busid;
  std::uint32_t bus = 0;
  std::uint32_t device = 0;
  std::uint32_t speed = speed_code(usb::Speed::full);
  std::uint16_t vendor = 0;
  std::uint16_t product = 0;
  std::uint16_t release = 0;
  ClassCodes device_class;
  std::uint8_t configuration = 0;
  std::uint8_t configurations = 0;
  /// The record holds their count. Only in a list do their codes follow it.
  std::vector<ClassCodes> interfaces;

  [[nodiscard]] std::uint32_t devid() const { return bus << 16 | device; }
  bool operator==(const DeviceRecord&) const = default;
};

void encode(const Operation& operation, Bytes& out);
void encode(const DeviceRecord& record, Bytes& out);
void encode_busid(const std::string& busid, Bytes& out);
/// All that follows the operation in a list's reply.
void encode_list(std::span<const DeviceRecord> records, Bytes& out);

/// Throws ProtocolError for another version.
[[nodiscard]] Operation decode_operation(ByteView bytes);
[[nodiscard]] DeviceRecord decode_record(ByteView bytes);
[[nodiscard]] std::uint32_t decode_count(ByteView bytes);
[[nodiscard]] ClassCodes decode_interface(ByteView bytes);
[[nodiscard]] std::string decode_busid(ByteView bytes);

// After an import.

inline constexpr std::size_t header_size = 48;
inline constexpr std::size_t packet_descriptor_size = 16;

struct Submit {
  std::uint32_t seqnum = 0;
  std::uint32_t devid = 0;
  bool in = false;
  std::uint8_t endpoint = 0;
  std::uint32_t flags = 0;
  std::uint32_t buffer_length = 0;
  std::uint32_t start_frame = 0;
  /// May be rubbish unless the endpoint is isochronous.
  std::int32_t packet_count = 0;
  std::uint32_t interval = 0;
  usb::Setup setup;
  bool operator==(const Submit&) const = default;
};

struct SubmitReply {
  std::uint32_t seqnum = 0;
  usb::Status status = usb::Status::ok;
  std::uint32_t actual_length = 0;
  std::uint32_t start_frame = 0;
  std::int32_t packet_count = 0;
  std::uint32_t error_count = 0;
  bool operator==(const SubmitReply&) const = default;
};

struct Unlink {
  std::uint32_t seqnum = 0;
  std::uint32_t devid = 0;
  std::uint32_t target = 0;
  bool operator==(const Unlink&) const = default;
};

struct UnlinkReply {
  std::uint32_t seqnum = 0;
  usb::Status status = usb::Status::ok;
  bool operator==(const UnlinkReply&) const = default;
};

/// In the order of their command numbers, from 1.
using Header = std::variant<Submit, Unlink, SubmitReply, UnlinkReply>;

void encode(const Header& header, Bytes& out);
void encode(std::span<const usb::IsoPacket> packets, Bytes& out);

/// Throws ProtocolError for an unknown command, direction or endpoint number.
[[nodiscard]] Header decode_header(ByteView bytes);
/// Replaces `packets` with as many as `bytes` holds.
void decode_packets(ByteView bytes, std::vector<usb::IsoPacket>& packets);

}  // namespace ovcam::usbip
