#include "protocol/usb/summary.hpp"

#include "protocol/usb/device.hpp"
#include "protocol/usb/vocabulary.hpp"

namespace ovcam::usb {
namespace {

struct DescriptorFields {
  ByteView bytes;

  [[nodiscard]] std::uint8_t byte(std::size_t at) const {
    return at < bytes.size() ? bytes[at] : 0;
  }
  [[nodiscard]] std::uint16_t word(std::size_t at) const { return byte(at) | byte(at + 1) << 8; }
  [[nodiscard]] bool is(DescriptorType type) const { return DescriptorType{byte(1)} == type; }
  [[nodiscard]] bool is_stream_endpoint() const {
    constexpr std::uint8_t type_mask = 3;
    constexpr std::uint8_t isochronous = 1;
    return is(DescriptorType::endpoint) && byte(2) == (direction_in | stream_endpoint) &&
           (byte(3) & type_mask) == isochronous;
  }
};

}  // namespace

DeviceSummary summarise_device(ByteView descriptor) {
  const DescriptorFields device{descriptor};
  return {.device_class = device.byte(4),
          .subclass = device.byte(5),
          .protocol = device.byte(6),
          .vendor = device.word(8),
          .product = device.word(10),
          .release = device.word(12),
          .configurations = device.byte(17)};
}

ConfigurationSummary summarise_configuration(ByteView descriptors) {
  const DescriptorFields head{descriptors};
  ConfigurationSummary summary{.total_length = head.word(2), .value = head.byte(5)};
  for (ByteView rest = descriptors; !rest.empty() && rest[0] >= 2 && rest[0] <= rest.size();
       rest = rest.subspan(rest[0])) {
    const DescriptorFields next{rest.first(rest[0])};
    if (next.is(DescriptorType::interface)) {
      summary.alternates.push_back({.interface = next.byte(2),
                                    .alternate = next.byte(3),
                                    .interface_class = next.byte(5),
                                    .subclass = next.byte(6),
                                    .protocol = next.byte(7)});
    } else if (next.is_stream_endpoint() && !summary.alternates.empty()) {
      summary.alternates.back().packet_size = next.word(4);
    }
  }
  return summary;
}

}  // namespace ovcam::usb
