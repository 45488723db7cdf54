#include "descriptors/ov511.hpp"

#include "descriptors/standard.hpp"

namespace ovcam::descriptors {

usb::Descriptors descriptors_of(const Product& product) {
  constexpr std::uint8_t vendor_specific = 0xff;
  constexpr std::uint8_t isochronous = 0x01;
  usb::Descriptors descriptors;
  append(descriptors.device, DeviceDescriptor{.usb_release = 0x0100,
                                              .max_packet_size_0 = 8,
                                              .vendor = omnivision,
                                              .product = product.id});

  Bytes interfaces;
  for (std::uint8_t alternate = 0; const std::uint16_t packet_size : product.packet_sizes) {
    append(
        interfaces,
        InterfaceDescriptor{.alternate = alternate++, .interface_class = vendor_specific},
        EndpointDescriptor{
            .address = video_endpoint, .attributes = isochronous, .max_packet_size = packet_size});
  }
  append(
      descriptors.configuration,
      ConfigurationDescriptor{.total_length = sizeof(ConfigurationDescriptor) + interfaces.size()},
      interfaces);
  return descriptors;
}

}  // namespace ovcam::descriptors
