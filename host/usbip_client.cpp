#include "host/usbip_client.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/error.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::host {
namespace {

using usbip::OperationCode;
using usbip::OperationStatus;

OperationStatus operate(Connection& connection, ByteView request, OperationCode expected) {
  connection.send(request);
  const auto reply = usbip::decode_operation(connection.receive(usbip::operation_size));
  if (reply.code != expected) {
    throw ProtocolError("the reply is of another operation");
  }
  return reply.status;
}

std::string_view explain_refusal(OperationStatus status) {
  switch (status) {
    case OperationStatus::busy:
      return "another host has it; detach it there, or choose another with --busid";
    case OperationStatus::no_device:
      return "it does not exist, or is unplugged; `usbip list -r HOST` shows the bus IDs";
    default:
      return "the server refused; see its log";
  }
}

/// Takes the message with `seqnum` out of `list`.
template <class Message>
Message take_answered(std::vector<Message>& list, std::uint32_t seqnum) {
  const auto found = std::ranges::find(list, seqnum, &Message::seqnum);
  if (found == list.end()) {
    throw ProtocolError(fmt::format("reply {} answers no request", seqnum));
  }
  const Message message = *found;
  list.erase(found);
  return message;
}

}  // namespace

std::vector<usbip::DeviceRecord> list_devices(Connection connection) {
  constexpr std::uint32_t most_devices = 4096;
  Bytes request;
  encode(usbip::Operation{OperationCode::list}, request);
  if (operate(connection, request, OperationCode::list_reply) != OperationStatus::good) {
    throw CameraError(fmt::format("{} refused to list its devices", connection.name()));
  }
  const std::uint32_t count = usbip::decode_count(connection.receive(usbip::count_size));
  if (count > most_devices) {
    throw ProtocolError(fmt::format("the list claims to hold {} devices", count));
  }
  std::vector<usbip::DeviceRecord> records(count);
  for (usbip::DeviceRecord& record : records) {
    record = usbip::decode_record(connection.receive(usbip::record_size));
    for (usbip::ClassCodes& codes : record.interfaces) {
      codes = usbip::decode_interface(connection.receive(usbip::interface_size));
    }
  }
  return records;
}

UsbipClient::UsbipClient(Connection connection, const std::string& busid)
    : connection_(std::move(connection)) {
  encode(usbip::Operation{OperationCode::import}, message_);
  usbip::encode_busid(busid, message_);
  const OperationStatus status = operate(connection_, message_, OperationCode::import_reply);
  if (status != OperationStatus::good) {
    throw CameraError(fmt::format("cannot import {} from {}: {}", busid, connection_.name(),
                                  explain_refusal(status)));
  }
  record_ = usbip::decode_record(connection_.receive(usbip::record_size));
}

Client::Completion UsbipClient::control(const usb::Setup& setup, ByteView out_data) {
  const std::uint32_t seqnum = ++seqnum_;
  message_.clear();
  encode(submits_.emplace_back(usbip::Submit{.seqnum = seqnum,
                                             .devid = record_.devid(),
                                             .in = setup.is_in(),
                                             .buffer_length = setup.length,
                                             .setup = setup}),
         message_);
  message_.insert(message_.end(), out_data.begin(), out_data.end());
  connection_.send(message_);
  // A reply that crosses the unlink still counts, so a slow machine loses no transfer.
  for (bool unlinked = false; in_flight(seqnum);) {
    if (!unlinked && !connection_.readable_within(control_patience)) {
      unlink(seqnum);
      unlinked = true;
    }
    if (read_reply() == seqnum) {
      return completion_;
    }
  }
  return {usb::Status::timed_out};
}

void UsbipClient::submit_in(std::uint8_t endpoint, std::uint32_t length,
                            std::span<const usb::IsoPacket> packets) {
  message_.clear();
  encode(submits_.emplace_back(
             usbip::Submit{.seqnum = ++seqnum_,
                           .devid = record_.devid(),
                           .in = true,
                           .endpoint = static_cast<std::uint8_t>(endpoint & ~usb::direction_in),
                           .flags = usb::start_at_once,
                           .buffer_length = length,
                           .packet_count = static_cast<std::int32_t>(packets.size()),
                           .interval = 1}),
         message_);
  usbip::encode(packets, message_);
  connection_.send(message_);
}

Client::Completion UsbipClient::next_stream() {
  while (!read_reply()) {
  }
  return completion_;
}

void UsbipClient::cancel_all() {
  for (const usbip::Submit& submit : submits_) {
    unlink(submit.seqnum);
  }
  while (!unlinks_.empty()) {
    read_reply();
  }
}

void UsbipClient::unlink(std::uint32_t seqnum) {
  message_.clear();
  encode(unlinks_.emplace_back(usbip::Unlink{++seqnum_, record_.devid(), seqnum}), message_);
  connection_.send(message_);
}

bool UsbipClient::in_flight(std::uint32_t seqnum) const {
  return std::ranges::find(submits_, seqnum, &usbip::Submit::seqnum) != submits_.end();
}

std::optional<std::uint32_t> UsbipClient::read_reply() {
  const usbip::Header header = usbip::decode_header(connection_.receive(usbip::header_size));
  if (const auto* reply = std::get_if<usbip::SubmitReply>(&header)) {
    read_completion(take_answered(submits_, reply->seqnum), *reply);
    return reply->seqnum;
  }
  const auto* reply = std::get_if<usbip::UnlinkReply>(&header);
  if (reply == nullptr) {
    throw ProtocolError("a request came where a reply belongs");
  }
  const std::uint32_t target = take_answered(unlinks_, reply->seqnum).target;
  std::erase_if(submits_, [=](const usbip::Submit& submit) { return submit.seqnum == target; });
  return std::nullopt;
}

void UsbipClient::read_completion(const usbip::Submit& submit, const usbip::SubmitReply& reply) {
  const auto count = static_cast<std::size_t>(submit.packet_count);
  if (reply.actual_length > submit.buffer_length ||
      (count > 0 && reply.packet_count != submit.packet_count)) {
    throw ProtocolError("a reply's size does not fit its request");
  }
  const std::size_t data_size = submit.in ? reply.actual_length : 0;
  const ByteView body = connection_.receive(data_size + count * usbip::packet_descriptor_size);
  usbip::decode_packets(body.subspan(data_size), packets_);
  std::uint64_t total = 0;
  for (const usb::IsoPacket& packet : packets_) {
    total += packet.actual_length;
  }
  if (count > 0 && total != data_size) {
    throw ProtocolError("a reply's packets do not add up to its length");
  }
  completion_ = {reply.status, body.first(data_size), packets_};
}

}  // namespace ovcam::host
