// The hardwired descriptors of the OV511+ (datasheet, section 6) and of the older OV511.
#pragma once

#include <array>
#include <cstdint>

#include "protocol/usb/device.hpp"

namespace ovcam::descriptors {

inline constexpr std::uint16_t omnivision = 0x05a9;
inline constexpr std::uint8_t video_endpoint = usb::direction_in | 1;

/// All in which the two chips' descriptors differ.
struct Product {
  std::uint16_t id;
  /// wMaxPacketSize of the isochronous endpoint, by alternate.
  std::array<std::uint16_t, 8> packet_sizes;
};

inline constexpr Product ov511_plus{0xa511, {0, 33, 129, 257, 385, 513, 769, 961}};
inline constexpr Product ov511{0x0511, {992, 993, 768, 769, 512, 513, 257, 0}};

/// The descriptors as they go over the wire.
[[nodiscard]] usb::Descriptors descriptors_of(const Product& product);

}  // namespace ovcam::descriptors
