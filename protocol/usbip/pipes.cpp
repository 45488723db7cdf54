#include "protocol/usbip/pipes.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace ovcam::usbip {
namespace {

constexpr std::uint32_t frame_number_mask = 0x7ff;

/// Clients that leave the port to the server ask for these as they would ask a hub.
struct PortRequest {
  usb::Request request;
  std::uint16_t feature;
  usb::BusSignal signal;
};
constexpr std::uint8_t to_hub_port = 0x23;
constexpr std::uint16_t port_suspend = 2;
constexpr std::uint16_t port_reset = 4;
constexpr std::array<PortRequest, 3> port_requests = {{
    {usb::Request::set_feature, port_reset, usb::BusSignal::reset},
    {usb::Request::set_feature, port_suspend, usb::BusSignal::suspend},
    {usb::Request::clear_feature, port_suspend, usb::BusSignal::resume},
}};

std::optional<usb::BusSignal> port_signal(const usb::Setup& setup) {
  for (const PortRequest& known : port_requests) {
    if (setup.request_type == to_hub_port && usb::Request{setup.request} == known.request &&
        setup.value == known.feature) {
      return known.signal;
    }
  }
  return std::nullopt;
}

usb::Status check_stream_request(const Submit& submit, std::span<const usb::IsoPacket> packets) {
  if (!submit.in) {
    return usb::Status::no_endpoint;
  }
  std::uint64_t total = 0;
  for (const usb::IsoPacket& packet : packets) {
    total += packet.length;
    if (std::max(total, std::uint64_t{packet.offset} + packet.length) > submit.buffer_length) {
      return usb::Status::invalid;
    }
  }
  return usb::Status::ok;
}

}  // namespace

bool ControlPipe::ends_stream(const usb::Setup& setup) {
  const usb::Request request{setup.request};
  return port_signal(setup) ||
         (setup.type() == usb::RequestType::standard &&
          (request == usb::Request::set_interface || request == usb::Request::set_configuration));
}

usb::ControlResult ControlPipe::transfer(const Submit& submit, ByteView out_data) {
  const std::size_t room = std::min<std::size_t>(submit.buffer_length, submit.setup.length);
  reply_.assign(header_size + room, 0);
  const ByteSpan data = ByteSpan(reply_).subspan(header_size);
  if (!submit.in) {
    std::ranges::copy(out_data.first(room), data.begin());
  }
  usb::ControlResult result = ask_device(submit, data);
  result.length = std::min(result.length, room);
  if (result.status == usb::Status::ok && !submit.in) {
    result.length = room;
  }
  if (result.status == usb::Status::ok && result.length < room &&
      (submit.flags & short_is_error) != 0) {
    result.status = usb::Status::short_packet;
  }
  reply_.resize(header_size + (submit.in ? result.length : 0));
  encode_at(SubmitReply{.seqnum = submit.seqnum,
                        .status = result.status,
                        .actual_length = static_cast<std::uint32_t>(result.length),
                        .packet_count = submit.packet_count},
            reply_);
  return result;
}

usb::ControlResult ControlPipe::ask_device(const Submit& submit, ByteSpan data) {
  if (submit.endpoint != 0) {
    const bool exists = submit.in && submit.endpoint == usb::stream_endpoint;
    return {exists ? usb::Status::invalid : usb::Status::no_endpoint};
  }
  if (!data.empty() && submit.in != submit.setup.is_in()) {
    return {usb::Status::invalid};
  }
  if (const auto signal = port_signal(submit.setup)) {
    device_.signal(*signal);
    return {};
  }
  return device_.control(submit.setup, data);
}

void StreamPipe::begin(const Submit& submit, ByteView body, std::size_t missed) {
  submit_ = submit;
  decode_packets(body.last(descriptor_count(submit) * packet_descriptor_size), packets_);
  refusal_ = check_stream_request(submit, packets_);
  made_ = refusal_ == usb::Status::ok ? 0 : packets_.size();
  missed_ = missed;
  frame_number_ += missed;
  reply_.resize(header_size);
  if (refusal_ == usb::Status::ok) {
    reply_.reserve(header_size + packets_.size() * (usb::max_packet_size + packet_descriptor_size));
  }
  busy_ = true;
}

bool StreamPipe::step() {
  if (!device_.packet_ready()) {
    return false;
  }
  if (missed_ > 0) {
    --missed_;
    device_.miss_packet();
    return true;
  }
  const std::size_t start = reply_.size();
  reply_.resize(start + usb::max_packet_size);
  const usb::PacketResult result = device_.packet(ByteSpan(reply_).last<usb::max_packet_size>());
  usb::IsoPacket& packet = packets_[made_++];
  packet.actual_length =
      std::min({result.length, std::size_t{packet.length}, usb::max_packet_size});
  packet.status = packet.actual_length < result.length ? usb::Status::babble : result.status;
  reply_.resize(start + packet.actual_length);
  return true;
}

ByteView StreamPipe::finish() {
  busy_ = false;
  const usb::Status status = refusal_ == usb::Status::ok ? device_.finish_transfer() : refusal_;
  if (status != usb::Status::ok) {
    reply_.resize(header_size);
    for (usb::IsoPacket& packet : packets_) {
      packet.actual_length = 0;
      packet.status = status;
    }
  }
  const auto failed = [](const usb::IsoPacket& packet) { return packet.status != usb::Status::ok; };
  encode_at(SubmitReply{.seqnum = submit_.seqnum,
                        .status = status,
                        .actual_length = static_cast<std::uint32_t>(reply_.size() - header_size),
                        .start_frame = frame_number_ & frame_number_mask,
                        .packet_count = submit_.packet_count,
                        .error_count =
                            static_cast<std::uint32_t>(std::ranges::count_if(packets_, failed))},
            reply_);
  encode(packets_, reply_);
  frame_number_ += made_;
  return reply_;
}

}  // namespace ovcam::usbip
