#include "protocol/usbip/codec.hpp"

#include <algorithm>
#include <concepts>

#include <boost/endian/conversion.hpp>
#include <fmt/format.h>

namespace ovcam::usbip {
namespace {

constexpr std::size_t path_size = 256;
constexpr std::uint32_t highest_endpoint = 15;

// Each message's layout is written once, in a layout() that drives either of these two.

class FieldWriter {
 public:
  /// Writes into `size` new bytes at the end of `out`.
  FieldWriter(Bytes& out, std::size_t size) {
    out.resize(out.size() + size);
    rest_ = ByteSpan(out).last(size);
  }

  template <class... Fields>
  void big(const Fields&... fields) {
    (put<boost::endian::order::big>(fields), ...);
  }
  template <class... Fields>
  void little(const Fields&... fields) {
    (put<boost::endian::order::little>(fields), ...);
  }
  void text(const std::string& field, std::size_t size) {
    std::copy_n(field.begin(), std::min(field.size(), size - 1), take(size));
  }

 private:
  template <boost::endian::order Order, class Field>
  void put(Field field) {
    boost::endian::endian_store<Field, sizeof field, Order>(take(sizeof field), field);
  }
  std::uint8_t* take(std::size_t size) { return std::exchange(rest_, rest_.subspan(size)).data(); }

  ByteSpan rest_;
};

class FieldReader {
 public:
  explicit FieldReader(ByteView bytes) : rest_(bytes) {}

  template <class... Fields>
  void big(Fields&... fields) {
    (get<boost::endian::order::big>(fields), ...);
  }
  template <class... Fields>
  void little(Fields&... fields) {
    (get<boost::endian::order::little>(fields), ...);
  }
  void text(std::string& field, std::size_t size) {
    const std::uint8_t* start = take(size);
    field.assign(start, std::find(start, start + size, 0));
  }

 private:
  template <boost::endian::order Order, class Field>
  void get(Field& field) {
    field = boost::endian::endian_load<Field, sizeof field, Order>(take(sizeof field));
  }
  const std::uint8_t* take(std::size_t size) {
    if (size > rest_.size()) {
      throw ProtocolError("a message is cut short");
    }
    return std::exchange(rest_, rest_.subspan(size)).data();
  }

  ByteView rest_;
};

template <class Actual, class Message>
concept Is = std::same_as<std::remove_const_t<Actual>, Message>;

/// What all transfer headers start with.
struct CommonHeader {
  std::uint32_t command = 0;
  std::uint32_t seqnum = 0;
  std::uint32_t devid = 0;
  std::uint32_t direction = 0;
  std::uint32_t endpoint = 0;
};

void layout(auto& io, Is<CommonHeader> auto& m) {
  io.big(m.command, m.seqnum, m.devid, m.direction, m.endpoint);
}

void layout(auto& io, Is<Submit> auto& m) {
  io.big(m.flags, m.buffer_length, m.start_frame, m.packet_count, m.interval);
  io.little(m.setup.request_type, m.setup.request, m.setup.value, m.setup.index, m.setup.length);
}

void layout(auto& io, Is<SubmitReply> auto& m) {
  io.big(m.status, m.actual_length, m.start_frame, m.packet_count, m.error_count);
}

void layout(auto& io, Is<Unlink> auto& m) {
  io.big(m.target);
}

void layout(auto& io, Is<UnlinkReply> auto& m) {
  io.big(m.status);
}

void layout(auto& io, Is<usb::IsoPacket> auto& m) {
  io.big(m.offset, m.length, m.actual_length, m.status);
}

void layout(auto& io, Is<ClassCodes> auto& m) {
  io.big(m.main, m.subclass, m.protocol);
}

/// Up to the count of interfaces.
void layout(auto& io, Is<DeviceRecord> auto& m) {
  io.text(m.path, path_size);
  io.text(m.busid, busid_size);
  io.big(m.bus, m.device, m.speed, m.vendor, m.product, m.release);
  layout(io, m.device_class);
  io.big(m.configuration, m.configurations);
}

CommonHeader route_of(const Header& header) {
  CommonHeader route{.command = static_cast<std::uint32_t>(header.index() + 1),
                     .seqnum = std::visit([](const auto& m) { return m.seqnum; }, header)};
  if (const auto* submit = std::get_if<Submit>(&header)) {
    route.devid = submit->devid;
    route.direction = submit->in ? 1 : 0;
    route.endpoint = submit->endpoint;
  } else if (const auto* unlink = std::get_if<Unlink>(&header)) {
    route.devid = unlink->devid;
  }
  return route;
}

Header header_for(const CommonHeader& route) {
  switch (route.command) {
    case 1:
      if (route.direction > 1 || route.endpoint > highest_endpoint) {
        throw ProtocolError(fmt::format("USB has no endpoint {} with direction {}", route.endpoint,
                                        route.direction));
      }
      return Submit{route.seqnum, route.devid, route.direction == 1,
                    static_cast<std::uint8_t>(route.endpoint)};
    case 2:
      return Unlink{route.seqnum, route.devid};
    case 3:
      return SubmitReply{route.seqnum};
    case 4:
      return UnlinkReply{route.seqnum};
    default:
      throw ProtocolError(fmt::format("unknown USB/IP command {:#x}", route.command));
  }
}

}  // namespace

void encode(const Operation& operation, Bytes& out) {
  FieldWriter(out, operation_size).big(protocol_version, operation.code, operation.status);
}

Operation decode_operation(ByteView bytes) {
  Operation operation;
  std::uint16_t version = 0;
  FieldReader(bytes).big(version, operation.code, operation.status);
  if (version != protocol_version) {
    throw ProtocolError(fmt::format("not USB/IP: the version is {:#06x} instead of {:#06x}",
                                    version, protocol_version));
  }
  return operation;
}

void encode(const DeviceRecord& record, Bytes& out) {
  FieldWriter writer(out, record_size);
  layout(writer, record);
  writer.big(static_cast<std::uint8_t>(record.interfaces.size()));
}

DeviceRecord decode_record(ByteView bytes) {
  FieldReader reader(bytes);
  DeviceRecord record;
  layout(reader, record);
  std::uint8_t interfaces = 0;
  reader.big(interfaces);
  record.interfaces.resize(interfaces);
  return record;
}

void encode_busid(const std::string& busid, Bytes& out) {
  FieldWriter(out, busid_size).text(busid, busid_size);
}

std::string decode_busid(ByteView bytes) {
  std::string busid;
  FieldReader(bytes).text(busid, busid_size);
  return busid;
}

void encode_list(std::span<const DeviceRecord> records, Bytes& out) {
  FieldWriter(out, count_size).big(static_cast<std::uint32_t>(records.size()));
  for (const DeviceRecord& record : records) {
    encode(record, out);
    for (const ClassCodes& codes : record.interfaces) {
      FieldWriter writer(out, interface_size);
      layout(writer, codes);
    }
  }
}

std::uint32_t decode_count(ByteView bytes) {
  std::uint32_t count = 0;
  FieldReader(bytes).big(count);
  return count;
}

ClassCodes decode_interface(ByteView bytes) {
  FieldReader reader(bytes);
  ClassCodes codes;
  layout(reader, codes);
  return codes;
}

void encode(const Header& header, Bytes& out) {
  FieldWriter writer(out, header_size);
  const CommonHeader route = route_of(header);
  layout(writer, route);
  std::visit([&writer](const auto& message) { layout(writer, message); }, header);
}

Header decode_header(ByteView bytes) {
  FieldReader reader(bytes);
  CommonHeader route;
  layout(reader, route);
  Header header = header_for(route);
  std::visit([&reader](auto& message) { layout(reader, message); }, header);
  return header;
}

void encode(std::span<const usb::IsoPacket> packets, Bytes& out) {
  FieldWriter writer(out, packets.size() * packet_descriptor_size);
  for (const usb::IsoPacket& packet : packets) {
    layout(writer, packet);
  }
}

void decode_packets(ByteView bytes, std::vector<usb::IsoPacket>& packets) {
  packets.resize(bytes.size() / packet_descriptor_size);
  FieldReader reader(bytes);
  for (usb::IsoPacket& packet : packets) {
    layout(reader, packet);
  }
}

}  // namespace ovcam::usbip
