#include "protocol/usb/transactions.hpp"

#include <algorithm>

namespace ovcam::usb {
namespace {

/// The `size` bytes after the data so far.
ByteSpan next_bytes(Transfer& transfer, std::size_t size) {
  transfer.buffer.resize(std::max(transfer.buffer.size(), transfer.actual_length + size));
  return ByteSpan(transfer.buffer).subspan(transfer.actual_length, size);
}

/// Adds an IN packet to the data, as far as the host has `room` for it.
PacketResult take_in_packet(Device& device, Speed speed, Transfer& transfer, std::size_t room) {
  PacketResult result =
      device.packet(transfer.endpoint, next_bytes(transfer, largest_packet(speed)));
  if (result.length > room) {
    result = {Status::babble, room, false, result.elapsed};
  }
  transfer.actual_length += result.nak ? 0 : result.length;
  return result;
}

void check_length(Transfer& transfer, std::size_t expected) {
  if (transfer.status == Status::ok && transfer.actual_length < expected &&
      (transfer.flags & short_is_error) != 0) {
    transfer.status = Status::short_packet;
  }
}

}  // namespace

Status check_transfer(const Transfer& transfer, const EndpointSummary* endpoint) {
  if (endpoint == nullptr) {
    return Status::no_endpoint;
  }
  const bool contradicts_setup = transfer.type == TransferType::control && transfer.length > 0 &&
                                 transfer.setup.length > 0 &&
                                 transfer.is_in() != transfer.setup.is_in();
  if (endpoint->type != transfer.type || contradicts_setup) {
    return Status::invalid;
  }
  std::uint64_t total = 0;
  for (const IsoPacket& packet : transfer.packets) {
    total += packet.length;
    if (std::max(total, std::uint64_t{packet.offset} + packet.length) > transfer.length) {
      return Status::invalid;
    }
  }
  return Status::ok;
}

ControlResult make_control_transfer(Device& device, Transfer& transfer) {
  const ByteSpan data =
      next_bytes(transfer, std::min<std::size_t>(transfer.length, transfer.setup.length));
  if (transfer.is_in()) {
    std::ranges::fill(data, 0);
  }
  const ControlResult result = device.control(transfer.setup, data);
  const bool all_taken = result.status == Status::ok && !transfer.is_in();
  transfer.status = result.status;
  transfer.actual_length = all_taken ? data.size() : std::min(result.length, data.size());
  check_length(transfer, data.size());
  return result;
}

void make_iso_packet(Device& device, Speed speed, Transfer& transfer, IsoPacket& packet) {
  PacketResult result;
  if (transfer.is_in()) {
    result = take_in_packet(device, speed, transfer, packet.length);
  } else {
    result = device.packet(transfer.endpoint,
                           ByteSpan(transfer.buffer).subspan(packet.offset, packet.length));
    result.length = result.status == Status::ok ? packet.length : 0;
    transfer.actual_length += result.length;
  }
  packet.actual_length = result.nak ? 0 : result.length;
  packet.status = result.status;
}

PacketOutcome make_packet(Device& device, Speed speed, Transfer& transfer,
                          std::size_t packet_size) {
  const std::size_t room =
      std::min<std::size_t>(packet_size, transfer.length - transfer.actual_length);
  PacketResult result;
  if (transfer.is_in()) {
    result = take_in_packet(device, speed, transfer, room);
  } else {
    result = device.packet(transfer.endpoint, next_bytes(transfer, room));
    result.length = result.status == Status::ok && !result.nak ? room : 0;
    transfer.actual_length += result.length;
  }
  transfer.elapsed += result.elapsed;
  if (result.nak) {
    return result.elapsed.count() > 0 ? PacketOutcome::timed_nak : PacketOutcome::nak;
  }
  transfer.status = result.status;
  const bool is_short = result.length < packet_size || result.length == 0;
  if (result.status == Status::ok && !is_short && transfer.actual_length < transfer.length) {
    return PacketOutcome::more;
  }
  check_length(transfer, transfer.length);
  return PacketOutcome::last;
}

void fail_transfer(Transfer& transfer, Status status) {
  transfer.status = status;
  transfer.actual_length = 0;
  for (IsoPacket& packet : transfer.packets) {
    packet.actual_length = 0;
    packet.status = status;
  }
}

}  // namespace ovcam::usb
