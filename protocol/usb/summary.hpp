// Reads descriptors, which may be damaged (USB 2.0, section 9.6).
#pragma once

#include <cstdint>
#include <vector>

#include "protocol/usb/device.hpp"
#include "support/bytes.hpp"

namespace ovcam::usb {

struct DeviceSummary {
  std::uint8_t device_class = 0;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  std::uint16_t vendor = 0;
  std::uint16_t product = 0;
  std::uint16_t release = 0;
  std::uint8_t configurations = 0;
};

struct EndpointSummary {
  std::uint8_t address = 0;
  TransferType type = TransferType::control;
  /// With the further transactions that a high-speed endpoint may have in a microframe.
  std::uint16_t packet_size = 0;
  /// bInterval, which service_interval() reads.
  std::uint8_t interval = 0;

  /// The time from one packet of an isochronous or interrupt endpoint to the next.
  [[nodiscard]] std::chrono::microseconds service_interval(Speed speed) const;
};

struct AlternateSummary {
  std::uint8_t interface = 0;
  std::uint8_t alternate = 0;
  std::uint8_t interface_class = 0;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  std::vector<EndpointSummary> endpoints;

  /// Null if it has none at that address. A control endpoint has both directions.
  [[nodiscard]] const EndpointSummary* find(std::uint8_t address) const;
};

struct ConfigurationSummary {
  std::uint16_t total_length = 0;
  std::uint8_t value = 0;
  std::uint8_t attributes = 0;
  std::vector<AlternateSummary> alternates;

  // Each of these gives null if there is none.

  [[nodiscard]] const AlternateSummary* find_alternate(int interface, int alternate) const;
  /// The endpoint as the selected alternates have it.
  [[nodiscard]] const EndpointSummary* find_selected(std::uint8_t address,
                                                     const Selection& selection) const;
  /// The same, or else as any alternate has it.
  [[nodiscard]] const EndpointSummary* find(std::uint8_t address, const Selection& selection) const;
};

/// A field that is missing reads as 0.
[[nodiscard]] DeviceSummary summarise_device(ByteView descriptor);
[[nodiscard]] ConfigurationSummary summarise_configuration(ByteView descriptors);

}  // namespace ovcam::usb
