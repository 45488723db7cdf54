// The standard descriptors (USB 2.0, section 9.6), as structs with the wire's layout.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "protocol/usb/vocabulary.hpp"
#include "support/bytes.hpp"

namespace ovcam::descriptors {

/// Low byte first, with no alignment, so that a struct of these has no padding.
template <std::size_t length>
struct LittleEndian {
  constexpr LittleEndian(std::uint64_t value) { put_little_endian(value, bytes); }
  std::array<std::uint8_t, length> bytes{};
};
using Word = LittleEndian<2>;
using DoubleWord = LittleEndian<4>;

struct DeviceDescriptor {
  std::uint8_t length = sizeof(DeviceDescriptor);
  usb::DescriptorType type = usb::DescriptorType::device;
  Word usb_release;
  std::uint8_t device_class = 0;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  std::uint8_t max_packet_size_0;
  Word vendor;
  Word product;
  Word device_release = 0x0100;
  std::uint8_t manufacturer_string = 0;
  std::uint8_t product_string = 0;
  std::uint8_t serial_number_string = 0;
  std::uint8_t configurations = 1;
};

struct ConfigurationDescriptor {
  std::uint8_t length = sizeof(ConfigurationDescriptor);
  usb::DescriptorType type = usb::DescriptorType::configuration;
  Word total_length;
  std::uint8_t interfaces = 1;
  std::uint8_t value = 1;
  std::uint8_t string = 0;
  std::uint8_t attributes = 0x80;  // bus powered, no remote wake-up
  std::uint8_t max_power = 250;    // in units of 2 mA
};

struct InterfaceDescriptor {
  std::uint8_t length = sizeof(InterfaceDescriptor);
  usb::DescriptorType type = usb::DescriptorType::interface;
  std::uint8_t number = 0;
  std::uint8_t alternate = 0;
  std::uint8_t endpoints = 1;
  std::uint8_t interface_class;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  std::uint8_t string = 0;
};

struct EndpointDescriptor {
  std::uint8_t length = sizeof(EndpointDescriptor);
  usb::DescriptorType type = usb::DescriptorType::endpoint;
  std::uint8_t address;
  std::uint8_t attributes;
  Word max_packet_size;
  std::uint8_t interval = 1;
};

/// Appends each, which is a struct of the kind above, or bytes.
template <class... Parts>
void append(Bytes& bytes, const Parts&... parts) {
  const auto append_one = [&bytes]<class Part>(const Part& part) {
    if constexpr (std::is_same_v<Part, Bytes>) {
      bytes.insert(bytes.end(), part.begin(), part.end());
    } else {
      append(bytes, [](const auto& own) {
        return Bytes(own.begin(), own.end());
      }(std::bit_cast<std::array<std::uint8_t, sizeof part>>(part)));
    }
  };
  (append_one(parts), ...);
}

}  // namespace ovcam::descriptors
