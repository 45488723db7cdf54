// Requests to the test device, as USB/IP carries them.
#pragma once

#include <vector>

#include "protocol/usbip/codec.hpp"
#include "tests/protocol/test_device.hpp"

namespace ovcam::usbip {

inline Bytes bytes_of(const Header& header) {
  Bytes bytes;
  encode(header, bytes);
  return bytes;
}

inline Bytes ask_message(std::uint32_t seqnum, Ask ask, std::uint16_t value = 0) {
  return bytes_of(Submit{.seqnum = seqnum,
                         .in = true,
                         .buffer_length = 1,
                         .setup = {0xc0, static_cast<std::uint8_t>(ask), value, 0, 1}});
}

inline Bytes stream_message(std::uint32_t seqnum, std::uint32_t count, std::uint32_t room = 1023) {
  Bytes bytes = bytes_of(Submit{.seqnum = seqnum,
                                .in = true,
                                .endpoint = 1,
                                .buffer_length = count * room,
                                .packet_count = static_cast<std::int32_t>(count)});
  std::vector<usb::IsoPacket> packets;
  packets.reserve(count);
  for (std::uint32_t index = 0; index < count; ++index) {
    packets.push_back({index * room, room});
  }
  encode(packets, bytes);
  return bytes;
}

}  // namespace ovcam::usbip
