#include "emulator/ov511/udc.hpp"

#include "emulator/ov511/rules.hpp"

namespace ovcam::emulator::ov511 {

void Udc::power_on() {
  reset();
  configured_by_host_ = false;
}

void Udc::reset() {
  requests_.reset();
  follow_selection();
}

void Udc::select(const usb::Selection& selection) {
  requests_.select(selection);
  follow_selection();
}

usb::ControlResult Udc::standard_request(const usb::Setup& setup, ByteSpan data) {
  const usb::ControlResult result = requests_.serve(setup, data);
  follow_selection();
  const bool stalled = result.status == usb::Status::stall;
  if (!stalled && setup.is(usb::Request::set_configuration)) {
    configured_by_host_ = true;
  }
  // Behind USB/IP, the machine that exports a camera has configured it.
  if (!stalled && setup.is(usb::Request::set_interface) && !configured_by_host_) {
    events_.report(rule::not_configured,
                   "an alternate was selected before any configuration; on a real port, send "
                   "SET_CONFIGURATION 1 first");
  }
  emit_request(events_, usb::standard_request_name(setup), setup, result);
  return result;
}

void Udc::follow_selection() {
  const usb::EndpointSummary* endpoint = requests_.endpoint(descriptors::video_endpoint);
  max_packet_size_ = endpoint != nullptr ? endpoint->packet_size : 0;
}

}  // namespace ovcam::emulator::ov511
