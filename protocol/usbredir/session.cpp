#include "protocol/usbredir/session.hpp"

#include <algorithm>

#include "protocol/error.hpp"
#include "protocol/usb/transactions.hpp"
#include "protocol/usbredir/device_info.hpp"

namespace ovcam::usbredir {
namespace {

using namespace std::chrono_literals;
using enum usb::TransferType;

// QEMU waits until it has 60 ms of packets, and throws them away once it has 120 ms. A stream that
// runs a little slow keeps that queue from filling, and so does one that makes up for little.
constexpr double safe_speed = 0.97;
constexpr auto safe_catch_up = 20ms;
constexpr auto transfer_time = 4ms;

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

usb::Submission standard_request(std::uint8_t type, usb::Request request, std::uint8_t value,
                                 std::uint8_t index) {
  const std::uint16_t length = (type & usb::direction_in) != 0 ? 1 : 0;
  return {.endpoint = static_cast<std::uint8_t>(type & usb::direction_in),
          .length = length,
          .setup = {type, static_cast<std::uint8_t>(request), value, index, length}};
}

/// The library only reads it.
std::uint8_t* writable(ByteView data) {
  return data.empty() ? nullptr : const_cast<std::uint8_t*>(data.data());  // NOLINT
}

}  // namespace

Session::Session(usb::Device& device, const Settings& settings)
    : server::Session(device, settings) {}

void Session::advance(WallTime now) {
  // With no device, requests are dropped.
  while (!engine_) {
    if (awaits_device() && device_.plugged_in()) {
      connect();
    } else if (!next_message()) {
      break;
    }
  }
  if (engine_ && engine_->unplugged()) {
    engine_->stop_pacing();
  }
  server::Session::advance(now);
  if (engine_ && engine_->unplugged() && engine_->drained()) {
    disconnect();
  }
}

WallTime Session::next_turn(WallTime now) {
  const WallTime next = server::Session::next_turn(now);
  if (!engine_ && !starved_) {
    return now;
  }
  return awaits_device() ? std::min(next, now + 10ms) : next;
}

void Session::connect() {
  usb::TransferLimits limits = settings_.limits.transfers;
  limits.catch_up = safe_catch_up;
  attach({.pace = Pace::paced,
          .limits = limits,
          .observer = settings_.observer,
          .exported = false,
          .speed = std::min(settings_.speed, safe_speed)},
         wake_);
  send_selection();
  auto header = connect_header(device_.announced_descriptors());
  parser_.send(usbredirparser_send_device_connect, &header);
}

void Session::disconnect() {
  for (const auto& [id, request] : std::exchange(requests_, {})) {
    reply(request, {{}, usb::Status::protocol});
  }
  streams_.clear();
  parser_.send(usbredirparser_send_device_disconnect);
  awaits_ack_ = parser_.peer_has(usb_redir_cap_device_disconnect_ack);
  detach();
}

void Session::send_selection() {
  SelectionInfo info(device_.descriptors(), engine_->host_view().selection);
  parser_.send(usbredirparser_send_interface_info, &info.interfaces);
  parser_.send(usbredirparser_send_ep_info, &info.endpoints);
}

std::optional<Message> Session::next_message() {
  std::optional<Message> message = parser_.next();
  starved_ = !message;
  if (!message) {
    return message;
  }
  message_taken();
  if (std::holds_alternative<FilterReject>(message->header)) {
    throw ProtocolError("the guest has rejected the camera; a high-speed one needs xHCI or EHCI");
  }
  if (std::holds_alternative<Hello>(message->header) == greeted_) {
    throw ProtocolError("the first message, and no other, must be a hello");
  }
  greeted_ = true;
  awaits_ack_ = awaits_ack_ && !std::holds_alternative<DisconnectAck>(message->header);
  return message;
}

bool Session::fetch_request(WallTime now) {
  while (const std::optional<Message> message = next_message()) {
    if (serve(*message, now)) {
      return true;
    }
  }
  return feed_streams(now);
}

bool Session::serve(const Message& message, WallTime now) {
  const auto request = [&](usb::Submission submission) { return submit(message, submission, now); };
  const auto start = [&](std::uint8_t endpoint, usb::TransferType type) {
    send_stream_status(message.id, endpoint, type, start_stream(endpoint, type));
    return false;
  };
  const auto stop = [&](std::uint8_t endpoint, usb::TransferType type) {
    send_stream_status(message.id, endpoint, type, usb_redir_success);
    return stop_stream(endpoint, now);
  };
  using usb::Request;
  return std::visit(
      Overloaded{
          [&](Reset) { return reset(now); }, [&](CancelPacket) { return cancel(message.id, now); },
          [&](GetConfiguration) {
            return request(standard_request(0x80, Request::get_configuration, 0, 0));
          },
          [&](usb_redir_set_configuration_header set) {
            return request(
                standard_request(0x00, Request::set_configuration, set.configuration, 0));
          },
          [&](usb_redir_get_alt_setting_header get) {
            return request(standard_request(0x81, Request::get_interface, 0, get.interface));
          },
          [&](usb_redir_set_alt_setting_header set) {
            return request(standard_request(0x01, Request::set_interface, set.alt, set.interface));
          },
          [&](usb_redir_control_packet_header packet) {
            return request({.endpoint = packet.endpoint,
                            .length = packet.length,
                            .setup = {packet.requesttype, packet.request, packet.value,
                                      packet.index, packet.length}});
          },
          [&](usb_redir_bulk_packet_header packet) {
            const std::uint32_t high =
                parser_.peer_has(usb_redir_cap_32bits_bulk_length) ? packet.length_high : 0;
            return request(
                {.endpoint = packet.endpoint, .type = bulk, .length = high << 16 | packet.length});
          },
          [&](usb_redir_interrupt_packet_header packet) {
            return request(
                {.endpoint = packet.endpoint, .type = interrupt, .length = packet.length});
          },
          [&](usb_redir_start_iso_stream_header on) { return start(on.endpoint, isochronous); },
          [&](usb_redir_stop_iso_stream_header on) { return stop(on.endpoint, isochronous); },
          [&](usb_redir_start_interrupt_receiving_header on) {
            return start(on.endpoint, interrupt);
          },
          [&](usb_redir_stop_interrupt_receiving_header on) {
            return stop(on.endpoint, interrupt);
          },
          [](auto) { return false; }},
      message.header);
}

bool Session::submit(const Message& message, usb::Submission submission, WallTime now) {
  enforce_limit(submission.length, settings_.limits.in_transfer_bytes, "bytes in one transfer");
  submission.id = ++last_id_;
  engine_->submit(submission, message.data, {}, now);
  requests_[last_id_] = {message.id, message.header};
  return true;
}

/// One that has been answered needs no other answer.
bool Session::cancel(std::uint64_t id, WallTime now) {
  const auto found =
      std::ranges::find_if(requests_, [id](const auto& one) { return one.second.id == id; });
  if (found != requests_.end()) {
    engine_->cancel(found->first, found->first, now);
  }
  return found != requests_.end();
}

bool Session::reset(WallTime now) {
  // QEMU keeps its streams through a reset, unless they stall.
  while (!streams_.empty()) {
    const auto& [endpoint, stream] = *streams_.begin();
    send_stream_status(0, endpoint, stream.type, usb_redir_stall);
    stop_stream(endpoint, now);
  }
  engine_->submit(
      {.id = ++last_id_, .setup = usb::port_reset_request, .signal = usb::BusSignal::reset}, {}, {},
      now);
  return true;
}

std::uint8_t Session::start_stream(std::uint8_t endpoint, usb::TransferType type) {
  const usb::EndpointSummary* target = engine_->host_view().endpoint(endpoint);
  if (target == nullptr || target->type != type || (endpoint & usb::direction_in) == 0) {
    return usb_redir_stall;
  }
  streams_.try_emplace(endpoint, Stream{type});
  return usb_redir_success;
}

bool Session::stop_stream(std::uint8_t endpoint, WallTime now) {
  const auto stopped = streams_.extract(endpoint);
  if (!stopped) {
    return false;
  }
  for (const std::uint32_t id : stopped.mapped().in_flight) {
    engine_->cancel(id, id, now);
  }
  return !stopped.mapped().in_flight.empty();
}

bool Session::feed_streams(WallTime now) {
  for (auto& [endpoint, stream] : streams_) {
    const usb::EndpointSummary* target = engine_->host_view().endpoint(endpoint);
    if (target == nullptr || input_ended_ ||
        stream.in_flight.size() >= (stream.type == isochronous ? 2 : 1)) {
      continue;
    }
    packets_.clear();
    if (stream.type == isochronous) {
      const auto count = std::max<std::int64_t>(
          1, transfer_time / target->service_interval(engine_->host_view().speed()));
      for (std::uint32_t index = 0; index < count; ++index) {
        packets_.push_back({index * target->packet_size, target->packet_size});
      }
    }
    stream.in_flight.push_back(++last_id_);
    engine_->submit({.id = last_id_,
                     .endpoint = endpoint,
                     .type = stream.type,
                     .length = static_cast<std::uint32_t>(
                         std::max<std::size_t>(packets_.size(), 1) * target->packet_size),
                     .interval = 1},
                    {}, packets_, now);
    return true;
  }
  return false;
}

void Session::completed(const usb::Transfer& transfer) {
  if (const auto request = requests_.extract(transfer.id)) {
    reply(request.mapped(), transfer);
  } else if (const auto stream = streams_.find(transfer.endpoint);
             stream != streams_.end() && std::erase(stream->second.in_flight, transfer.id) > 0) {
    send_packets(stream->second, transfer);
  }
}

void Session::cancelled(std::uint32_t tag, bool /*was_pending*/) {
  if (const auto request = requests_.extract(tag)) {
    reply(request.mapped(), {{}, usb::Status::unlinked});
  }
}

void Session::send_stream_status(std::uint64_t id, std::uint8_t endpoint, usb::TransferType type,
                                 std::uint8_t status) {
  if (type == isochronous) {
    usb_redir_iso_stream_status_header header{status, endpoint};
    parser_.send(usbredirparser_send_iso_stream_status, id, &header);
  } else {
    usb_redir_interrupt_receiving_status_header header{status, endpoint};
    parser_.send(usbredirparser_send_interrupt_receiving_status, id, &header);
  }
}

void Session::send_packets(Stream& stream, const usb::Transfer& transfer) {
  ByteView rest = transfer.in_data();
  if (stream.type == interrupt && transfer.status != usb::Status::ok) {
    // The guest starts it again, once it has seen the error.
    send_stream_status(0, transfer.endpoint, interrupt, usb_redir_stall);
    streams_.erase(transfer.endpoint);
    return;
  }
  if (stream.type == interrupt) {
    usb_redir_interrupt_packet_header header{transfer.endpoint, usb_redir_success,
                                             static_cast<std::uint16_t>(rest.size())};
    parser_.send(usbredirparser_send_interrupt_packet, stream.packets_sent++, &header,
                 writable(rest), header.length);
  }
  for (const usb::IsoPacket& packet : transfer.packets) {
    const ByteView data = rest.first(packet.actual_length);
    usb_redir_iso_packet_header header{transfer.endpoint, status_code(packet.status),
                                       static_cast<std::uint16_t>(data.size())};
    parser_.send(usbredirparser_send_iso_packet, stream.packets_sent++, &header, writable(data),
                 header.length);
    rest = rest.subspan(data.size());
  }
}

void Session::reply(Request request, const usb::Transfer& transfer) {
  const std::uint8_t status = status_code(transfer.status);
  const ByteView data = transfer.in_data();
  const usb::Selection& selection = engine_->host_view().selection;
  const auto configuration = [&](std::uint8_t value) {
    usb_redir_configuration_status_header header{status, value};
    parser_.send(usbredirparser_send_configuration_status, request.id, &header);
  };
  const auto alternate = [&](std::uint8_t interface, std::uint8_t value) {
    usb_redir_alt_setting_status_header header{status, interface, value};
    parser_.send(usbredirparser_send_alt_setting_status, request.id, &header);
  };
  const auto packet = [&](auto send, auto& header) {
    header.status = status;
    header.length = transfer.actual_length & 0xffff;
    parser_.send(send, request.id, &header, writable(data), static_cast<int>(data.size()));
  };
  std::visit(Overloaded{[&](GetConfiguration) { configuration(data.empty() ? 0 : data[0]); },
                        [&](usb_redir_get_alt_setting_header get) {
                          alternate(get.interface, data.empty() ? 0 : data[0]);
                        },
                        [&](usb_redir_set_configuration_header) {
                          send_selection();
                          configuration(selection.configuration);
                        },
                        [&](usb_redir_set_alt_setting_header set) {
                          send_selection();
                          alternate(set.interface, selection.alternate(set.interface));
                        },
                        [&](usb_redir_control_packet_header header) {
                          packet(usbredirparser_send_control_packet, header);
                        },
                        [&](usb_redir_interrupt_packet_header header) {
                          packet(usbredirparser_send_interrupt_packet, header);
                        },
                        [&](usb_redir_bulk_packet_header header) {
                          header.length_high = transfer.actual_length >> 16;
                          packet(usbredirparser_send_bulk_packet, header);
                        },
                        [](auto) {}},
             request.header);
}

}  // namespace ovcam::usbredir
