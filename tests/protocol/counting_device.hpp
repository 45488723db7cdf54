// A device that numbers its packets and notes all that is done to it.
#pragma once

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <string>

#include "protocol/usb/device.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::usbip {

/// Vendor requests of the device.
enum class Ask : std::uint8_t { packet_count = 1, hang, delay, fail, unplug };

class CountingDevice : public usb::Device {
 public:
  usb::Identity identity() override {
    return {{18, 1, 0, 1, 0, 0, 0, 8, 0xa9, 5, 0x11, 0xa5, 0, 1, 0, 0, 0, 1},
            {9, 2, 18, 0, 1, 1, 0, 0x80, 250, 9, 4, 0, 0, 0, 0xff, 0, 0, 0}};
  }
  void attach(std::function<void()> pull_plug) override {
    unplug = std::move(pull_plug);
    attached = true;
  }
  void detach() override { attached = false; }
  void signal(usb::BusSignal signal) override { signals.push_back(signal); }

  usb::ControlResult control(const usb::Setup& setup, ByteSpan data) override {
    const Ask ask{setup.request};
    if (ask == Ask::fail) {
      throw std::runtime_error("the lens fell off");
    }
    if (ask == Ask::unplug) {
      unplug();
    }
    std::ranges::fill(data, static_cast<std::uint8_t>(packets));
    return {.length = std::min<std::size_t>(data.size(), 1),
            .delay = std::chrono::milliseconds(ask == Ask::delay ? setup.value : 0),
            .hangs = ask == Ask::hang};
  }

  bool packet_ready() override { return packets < ready_until; }
  usb::PacketResult packet(usb::PacketBuffer buffer) override {
    std::ranges::fill(buffer.first(packet_size), static_cast<std::uint8_t>(packets++));
    return {.length = packet_size};
  }
  usb::Status finish_transfer() override { return transfer_status; }
  void miss_packet() override { ++missed; }

  std::function<void()> unplug;
  std::atomic<bool> attached = false;
  std::vector<usb::BusSignal> signals;
  std::size_t packet_size = 10;
  usb::Status transfer_status = usb::Status::ok;
  long packets = 0;
  long missed = 0;
  long ready_until = INT32_MAX;
};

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
                                .endpoint = usb::stream_endpoint,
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
