#include "descriptors/descriptors.hpp"

#include <bit>

namespace ovcam::descriptors {
namespace {

using usb::DescriptorType;

/// Two bytes, low first, with no alignment, so that the structs below have no padding.
struct Word {
  constexpr Word(std::size_t value) : low(value & 0xff), high((value >> 8) & 0xff) {}
  std::uint8_t low;
  std::uint8_t high;
};

struct DeviceDescriptor {
  std::uint8_t length = sizeof(DeviceDescriptor);
  DescriptorType type = DescriptorType::device;
  Word usb_release = 0x0100;
  std::uint8_t device_class = 0;
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  std::uint8_t max_packet_size_0 = 8;
  Word vendor = omnivision;
  Word product;
  Word device_release = 0x0100;
  std::uint8_t manufacturer_string = 0;
  std::uint8_t product_string = 0;
  std::uint8_t serial_number_string = 0;
  std::uint8_t configurations = 1;
};

struct ConfigurationDescriptor {
  std::uint8_t length = sizeof(ConfigurationDescriptor);
  DescriptorType type = DescriptorType::configuration;
  Word total_length;
  std::uint8_t interfaces = 1;
  std::uint8_t value = 1;
  std::uint8_t string = 0;
  std::uint8_t attributes = 0x80;  // bus powered, no remote wake-up
  std::uint8_t max_power = 250;    // in units of 2 mA
};

struct InterfaceDescriptor {
  std::uint8_t length = sizeof(InterfaceDescriptor);
  DescriptorType type = DescriptorType::interface;
  std::uint8_t number = 0;
  std::uint8_t alternate;
  std::uint8_t endpoints = 1;
  std::uint8_t interface_class = 0xff;  // vendor specific
  std::uint8_t subclass = 0;
  std::uint8_t protocol = 0;
  std::uint8_t string = 0;
};

struct EndpointDescriptor {
  std::uint8_t length = sizeof(EndpointDescriptor);
  DescriptorType type = DescriptorType::endpoint;
  std::uint8_t address = video_endpoint;
  std::uint8_t attributes = 0x01;  // isochronous
  Word max_packet_size;
  std::uint8_t interval = 1;
};

template <class Fields>
void append(Bytes& bytes, const Fields& descriptor) {
  for (const auto byte : std::bit_cast<std::array<std::uint8_t, sizeof descriptor>>(descriptor)) {
    bytes.push_back(byte);
  }
}

}  // namespace

usb::Descriptors descriptors_of(const Product& product) {
  usb::Descriptors descriptors;
  append(descriptors.device, DeviceDescriptor{.product = product.id});

  Bytes& configuration = descriptors.configuration;
  const std::size_t total_length =
      sizeof(ConfigurationDescriptor) +
      product.packet_sizes.size() * (sizeof(InterfaceDescriptor) + sizeof(EndpointDescriptor));
  append(configuration, ConfigurationDescriptor{.total_length = total_length});
  std::uint8_t alternate = 0;
  for (const std::uint16_t packet_size : product.packet_sizes) {
    append(configuration, InterfaceDescriptor{.alternate = alternate++});
    append(configuration, EndpointDescriptor{.max_packet_size = packet_size});
  }
  return descriptors;
}

}  // namespace ovcam::descriptors
