#include "protocol/usb/host_view.hpp"

#include <utility>

namespace ovcam::usb {

HostView::HostView(Device& device)
    : speed_(device.descriptors().speed),
      actual_(summarise_configuration(device.descriptors().configuration)),
      last_read_(summarise_configuration(device.announced_descriptors().configuration)) {}

void HostView::follow(const Transfer& transfer) {
  const Setup& setup = transfer.setup;
  if (transfer.status != Status::ok) {
    return;
  }
  if (setup.is(Request::set_configuration)) {
    selection = {.configuration = static_cast<std::uint8_t>(setup.value)};
  } else if (setup.is(Request::set_interface)) {
    selection.alternates[setup.index] = setup.value;
  } else if (setup.is(Request::get_descriptor) &&
             setup.descriptor_type() == DescriptorType::configuration) {
    if (auto read = summarise_configuration(transfer.in_data()); !read.alternates.empty()) {
      last_read_ = std::move(read);
      first_read_ = first_read_.value_or(last_read_);
    }
  }
}

TransferType HostView::believed_type(std::uint8_t address) const {
  if ((address & ~direction_in) == 0) {
    return TransferType::control;
  }
  const EndpointSummary* first = first_read_ ? first_read_->find(address, selection) : nullptr;
  if (first != nullptr && first->type == TransferType::isochronous) {
    return first->type;
  }
  // A driver may know an endpoint without its descriptor, or mistake its direction.
  for (const EndpointSummary* known : {last_read_.find(address, selection), first,
                                       endpoint(address), endpoint(address ^ direction_in)}) {
    if (known != nullptr) {
      return known->type;
    }
  }
  return TransferType::bulk;
}

}  // namespace ovcam::usb
