// Carries a transfer out on a device, a packet at a time. It knows no wall time.
#pragma once

#include <cstddef>

#include "protocol/usb/summary.hpp"
#include "protocol/usb/transfer.hpp"

namespace ovcam::usb {

/// Why the transfer cannot reach `endpoint`, which is null if the device lacks it. Else ok.
[[nodiscard]] Status check_transfer(const Transfer& transfer, const EndpointSummary* endpoint);

/// Makes a whole control transfer. The result tells when it may be answered.
ControlResult make_control_transfer(Device& device, Transfer& transfer);

void make_iso_packet(Device& device, Speed speed, Transfer& transfer, IsoPacket& packet);

enum class PacketOutcome { more, last, nak, timed_nak };
/// Makes the next packet of a bulk or interrupt transfer.
[[nodiscard]] PacketOutcome make_packet(Device& device, Speed speed, Transfer& transfer,
                                        std::size_t packet_size);

/// Fails the transfer as a whole, so that its data is lost.
void fail_transfer(Transfer& transfer, Status status);

}  // namespace ovcam::usb
