// Reads what a host needs from descriptors, which may be damaged (USB 1.1, section 9.6).
#pragma once

#include <cstdint>
#include <vector>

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

struct AlternateSummary {
  std::uint8_t interface = 0;
  std::uint8_t alternate = 0;
  std::uint8_t interface_class = 0;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  /// Of the isochronous IN stream endpoint; 0 without one.
  std::uint16_t packet_size = 0;
};

struct ConfigurationSummary {
  std::uint16_t total_length = 0;
  std::uint8_t value = 0;
  std::vector<AlternateSummary> alternates;
};

/// A field that is missing reads as 0.
[[nodiscard]] DeviceSummary summarise_device(ByteView descriptor);
[[nodiscard]] ConfigurationSummary summarise_configuration(ByteView descriptors);

}  // namespace ovcam::usb
