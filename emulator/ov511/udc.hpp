// The USB device controller (datasheet, 2.2.5): one interface with one isochronous endpoint.
#pragma once

#include "descriptors/ov511.hpp"
#include "emulator/core/events.hpp"
#include "protocol/usb/standard_requests.hpp"

namespace ovcam::emulator::ov511 {

class Udc {
 public:
  Udc(const descriptors::Product& product, Events& events)
      : requests_(descriptors::descriptors_of(product)), events_(events) {}

  void power_on();
  void reset();
  void select(const usb::Selection& selection);
  usb::ControlResult standard_request(const usb::Setup& setup, ByteSpan data);

  [[nodiscard]] const usb::Descriptors& descriptors() const { return requests_.descriptors(); }
  [[nodiscard]] int alternate() const { return requests_.selection().alternate(0); }
  /// 0 while unconfigured.
  [[nodiscard]] std::size_t max_packet_size() const { return max_packet_size_; }

 private:
  void follow_selection();

  usb::StandardRequests requests_;
  Events& events_;
  /// Every packet asks for it several times.
  std::size_t max_packet_size_ = 0;
  bool configured_by_host_ = false;
};

}  // namespace ovcam::emulator::ov511
