#include "protocol/usbip/monitor.hpp"

#include <algorithm>

#include "protocol/usbip/handshake.hpp"
#include "protocol/usbip/pipes.hpp"

namespace ovcam::usbip {

void Monitor::submitted(const Submit& submit, ByteView body) {
  if (observer_) {
    observer_(describe(submit, body));
  }
}

void Monitor::completed(const Submit& submit, ByteView reply) {
  if (observer_) {
    const auto header = std::get<SubmitReply>(decode_header(reply));
    usb::TransferEvent event = describe(submit, reply.subspan(header_size));
    event.stage = usb::TransferEvent::Stage::completed;
    event.status = header.status;
    event.length = header.actual_length;
    event.start_frame = header.start_frame;
    observer_(event);
  }
}

void Monitor::unlinked(const Submit& submit) {
  if (observer_) {
    usb::TransferEvent event = describe(submit, {});
    event.stage = usb::TransferEvent::Stage::completed;
    event.status = usb::Status::unlinked;
    event.length = 0;
    observer_(event);
  }
}

usb::TransferEvent Monitor::describe(const Submit& submit, ByteView body) {
  const std::size_t descriptors =
      std::min(descriptor_count(submit) * packet_descriptor_size, body.size());
  decode_packets(body.last(descriptors), packets_);
  const auto other = descriptor_count(submit) > 0 ? usb::TransferType::isochronous  //
                                                  : usb::TransferType::bulk;
  return {.id = submit.seqnum,
          .bus = bus_number,
          .device = static_cast<std::uint8_t>(device_number(device_index_)),
          .endpoint = static_cast<std::uint8_t>(submit.endpoint | submit.in * usb::direction_in),
          .type = submit.endpoint == 0 ? usb::TransferType::control : other,
          .setup = submit.setup,
          .flags = submit.flags,
          .length = submit.buffer_length,
          .start_frame = submit.start_frame,
          .interval = submit.interval,
          .packets = packets_,
          .data = body.first(body.size() - descriptors)};
}

}  // namespace ovcam::usbip
