#include "protocol/usb/summary.hpp"

#include <algorithm>

namespace ovcam::usb {
namespace {

struct DescriptorFields {
  ByteView bytes;

  [[nodiscard]] std::uint8_t byte(std::size_t at) const {
    return at < bytes.size() ? bytes[at] : 0;
  }
  [[nodiscard]] std::uint16_t word(std::size_t at) const { return byte(at) | byte(at + 1) << 8; }
  [[nodiscard]] bool is(DescriptorType type) const { return DescriptorType{byte(1)} == type; }
};

}  // namespace

std::chrono::microseconds EndpointSummary::service_interval(Speed speed) const {
  const bool counts_frames = type == TransferType::interrupt && speed < Speed::high;
  return frame_period(speed) *
         (counts_frames ? std::max<int>(interval, 1) : 1 << (std::clamp<int>(interval, 1, 16) - 1));
}

const EndpointSummary* AlternateSummary::find(std::uint8_t address) const {
  const auto found = std::ranges::find_if(endpoints, [address](const EndpointSummary& endpoint) {
    const int ignored = endpoint.type == TransferType::control ? direction_in : 0;
    return (endpoint.address | ignored) == (address | ignored);
  });
  return found == endpoints.end() ? nullptr : &*found;
}

const AlternateSummary* ConfigurationSummary::find_alternate(int interface, int alternate) const {
  const auto found = std::ranges::find_if(alternates, [=](const AlternateSummary& setting) {
    return setting.interface == interface && setting.alternate == alternate;
  });
  return found == alternates.end() ? nullptr : &*found;
}

const EndpointSummary* ConfigurationSummary::find_selected(std::uint8_t address,
                                                           const Selection& selection) const {
  for (const AlternateSummary& setting : alternates) {
    const EndpointSummary* endpoint = setting.find(address);
    if (endpoint != nullptr && setting.alternate == selection.alternate(setting.interface)) {
      return endpoint;
    }
  }
  return nullptr;
}

const EndpointSummary* ConfigurationSummary::find(std::uint8_t address,
                                                  const Selection& selection) const {
  const EndpointSummary* found = find_selected(address, selection);
  for (auto next = alternates.begin(); found == nullptr && next != alternates.end(); ++next) {
    found = next->find(address);
  }
  return found;
}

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
  ConfigurationSummary summary{
      .total_length = head.word(2), .value = head.byte(5), .attributes = head.byte(7)};
  for (ByteView rest = descriptors; !rest.empty() && rest[0] >= 2 && rest[0] <= rest.size();
       rest = rest.subspan(rest[0])) {
    const DescriptorFields next{rest.first(rest[0])};
    if (next.is(DescriptorType::interface)) {
      summary.alternates.push_back({.interface = next.byte(2),
                                    .alternate = next.byte(3),
                                    .interface_class = next.byte(5),
                                    .subclass = next.byte(6),
                                    .protocol = next.byte(7)});
    } else if (next.is(DescriptorType::endpoint) && !summary.alternates.empty()) {
      const int transactions = 1 + (next.word(4) >> 11 & 3);
      summary.alternates.back().endpoints.push_back(
          {.address = next.byte(2),
           .type = static_cast<TransferType>(next.byte(3) & 3),
           .packet_size = static_cast<std::uint16_t>((next.word(4) & 0x7ff) * transactions),
           .interval = next.byte(6)});
    }
  }
  return summary;
}

}  // namespace ovcam::usb
