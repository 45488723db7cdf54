#include "protocol/usbip/handshake.hpp"

#include <fmt/format.h>

#include "protocol/usb/summary.hpp"

namespace ovcam::usbip {

DeviceRecord make_record(const usb::Descriptors& descriptors, std::size_t index) {
  const auto device = usb::summarise_device(descriptors.device);
  const auto configuration = usb::summarise_configuration(descriptors.configuration);
  DeviceRecord record{.path = "/sys/devices/ovcam/usb1/" + usb::busid_of(index),
                      .busid = usb::busid_of(index),
                      .bus = usb::bus_number,
                      .device = usb::device_number(index),
                      .speed = speed_code(descriptors.speed),
                      .vendor = device.vendor,
                      .product = device.product,
                      .release = device.release,
                      .device_class = {device.device_class, device.subclass, device.protocol},
                      .configuration = configuration.value,
                      .configurations = device.configurations};
  for (const usb::AlternateSummary& setting : configuration.alternates) {
    if (setting.alternate == 0 && record.interfaces.size() < UINT8_MAX) {
      record.interfaces.push_back({setting.interface_class, setting.subclass, setting.protocol});
    }
  }
  return record;
}

std::size_t Handshake::wanted() const {
  return operation_size + (imports_ ? busid_size : 0) - request_.size();
}

void Handshake::receive(ByteView bytes) {
  request_.insert(request_.end(), bytes.begin(), bytes.end());
  if (request_.size() == operation_size) {
    const OperationCode code = decode_operation(request_).code;
    imports_ = code == OperationCode::import;
    if (!imports_ && code != OperationCode::list) {
      throw ProtocolError(
          fmt::format("unknown USB/IP operation {:#06x}", static_cast<unsigned>(code)));
    }
  }
}

std::optional<std::string> Handshake::busid() const {
  if (!imports_) {
    return std::nullopt;
  }
  return decode_busid(ByteView(request_).subspan(operation_size));
}

}  // namespace ovcam::usbip
