#include "protocol/usbredir/device_info.hpp"

#include <algorithm>
#include <iterator>

#include "protocol/usb/summary.hpp"

namespace ovcam::usbredir {
namespace {

/// OUT 0 to 15, and then IN 0 to 15.
std::size_t endpoint_entry(std::uint8_t address) {
  return (address & usb::direction_in) >> 3 | (address & 0x0f);
}

}  // namespace

usb_redir_device_connect_header connect_header(const usb::Descriptors& descriptors) {
  const usb::DeviceSummary device = usb::summarise_device(descriptors.device);
  return {static_cast<std::uint8_t>(descriptors.speed),
          device.device_class,
          device.subclass,
          device.protocol,
          device.vendor,
          device.product,
          device.release};
}

SelectionInfo::SelectionInfo(const usb::Descriptors& descriptors, const usb::Selection& selection) {
  std::ranges::fill(endpoints.type, usb_redir_type_invalid);
  endpoints.type[endpoint_entry(0)] = endpoints.type[endpoint_entry(usb::direction_in)] =
      usb_redir_type_control;
  for (const auto& setting : usb::summarise_configuration(descriptors.configuration).alternates) {
    const std::size_t next = interfaces.interface_count;
    if (setting.alternate != selection.alternate(setting.interface) ||
        next == std::size(interfaces.interface)) {
      continue;
    }
    interfaces.interface[next] = setting.interface;
    interfaces.interface_class[next] = setting.interface_class;
    interfaces.interface_subclass[next] = setting.subclass;
    interfaces.interface_protocol[next] = setting.protocol;
    ++interfaces.interface_count;
    for (const usb::EndpointSummary& endpoint : setting.endpoints) {
      const std::size_t entry = endpoint_entry(endpoint.address);
      endpoints.type[entry] = static_cast<std::uint8_t>(endpoint.type);
      endpoints.interval[entry] = endpoint.interval;
      endpoints.interface[entry] = setting.interface;
      endpoints.max_packet_size[entry] = endpoint.packet_size;
    }
  }
}

std::uint8_t status_code(usb::Status status) {
  switch (status) {
    case usb::Status::ok:
      return usb_redir_success;
    case usb::Status::stall:
      return usb_redir_stall;
    case usb::Status::babble:
      return usb_redir_babble;
    case usb::Status::unlinked:
      return usb_redir_cancelled;
    default:
      return usb_redir_ioerror;
  }
}

}  // namespace ovcam::usbredir
