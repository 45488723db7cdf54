#include "protocol/usbip/session.hpp"

#include <algorithm>
#include <array>

namespace ovcam::usbip {
namespace {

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

}  // namespace

Session::Session(usb::Device& device, const Settings& settings, ByteView greeting)
    : server::Session(device, settings) {
  output_.append(greeting);
}

void Session::start(const std::function<void()>& wake) {
  attach({.pace = settings_.pace,
          .limits = settings_.limits.transfers,
          .observer = settings_.observer,
          .speed = settings_.speed,
          .host_is_idle = settings_.host_is_idle},
         wake);
}

bool Session::fetch_request(WallTime now) {
  starved_ = true;
  if (input_.size() < header_size) {
    return false;
  }
  const Header header = decode_header(input_.view());
  std::optional<std::size_t> body_size = 0;
  if (const auto* submit = std::get_if<Submit>(&header)) {
    body_size = take_submit(*submit, input_.view().subspan(header_size), now);
  } else if (const auto* unlink = std::get_if<Unlink>(&header)) {
    engine_->cancel(unlink->target, unlink->seqnum, now);
  } else {
    throw ProtocolError("a reply came where a request belongs");
  }
  if (body_size) {
    input_.consume(header_size + *body_size);
    message_taken();
    starved_ = false;
  }
  return !starved_;
}

std::optional<std::size_t> Session::take_submit(const Submit& submit, ByteView body, WallTime now) {
  using enum usb::TransferType;
  const std::uint8_t address = submit.endpoint | (submit.in ? usb::direction_in : 0);
  // No field says whether packet descriptors follow. It depends on what the host believes.
  const usb::TransferType type = engine_->host_view().believed_type(address);
  const std::size_t packets = type == isochronous && submit.packet_count != -1
                                  ? static_cast<std::uint32_t>(submit.packet_count)
                                  : 0;
  enforce_limit(
      submit.buffer_length,
      submit.in ? settings_.limits.in_transfer_bytes : settings_.limits.out_transfer_bytes,
      "bytes in one transfer");
  enforce_limit(packets, settings_.limits.packets_per_transfer, "packets in one transfer");

  const std::size_t data_size = submit.in ? 0 : submit.buffer_length;
  const std::size_t size = data_size + packets * packet_descriptor_size;
  if (body.size() < size) {
    return std::nullopt;
  }
  decode_packets(body.first(size).subspan(data_size), packets_);
  engine_->submit({.id = submit.seqnum,
                   .endpoint = address,
                   .type = type == isochronous && packets == 0 ? bulk : type,
                   .length = submit.buffer_length,
                   .setup = submit.setup,
                   .signal = submit.endpoint == 0 ? port_signal(submit.setup) : std::nullopt,
                   .flags = submit.flags,
                   .start_frame = submit.start_frame,
                   .interval = submit.interval,
                   .tag = static_cast<std::uint32_t>(submit.packet_count)},
                  body.first(data_size), packets_, now);
  return size;
}

void Session::completed(const usb::Transfer& transfer) {
  const auto failed = [](const usb::IsoPacket& packet) { return packet.status != usb::Status::ok; };
  encoded_.clear();
  encode(SubmitReply{.seqnum = static_cast<std::uint32_t>(transfer.id),
                     .status = transfer.status,
                     .actual_length = transfer.actual_length,
                     .start_frame = transfer.start_frame,
                     .packet_count = static_cast<std::int32_t>(transfer.tag),
                     .error_count = static_cast<std::uint32_t>(
                         std::ranges::count_if(transfer.packets, failed))},
         encoded_);
  encode(transfer.packets, encoded_);
  output_.append(ByteView(encoded_).first(header_size));
  output_.append(transfer.in_data());
  output_.append(ByteView(encoded_).subspan(header_size));
}

void Session::cancelled(std::uint32_t tag, bool was_pending) {
  encoded_.clear();
  encode(UnlinkReply{tag, was_pending ? usb::Status::unlinked : usb::Status::ok}, encoded_);
  output_.append(encoded_);
}

}  // namespace ovcam::usbip
