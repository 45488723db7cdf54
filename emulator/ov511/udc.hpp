// The USB device controller (datasheet, 2.2.5 and 2.2.7): standard requests and their state.
#pragma once

#include <cstdint>
#include <optional>

#include "descriptors/descriptors.hpp"
#include "emulator/core/events.hpp"
#include "protocol/usb/device.hpp"

namespace ovcam::emulator::ov511 {

struct RegisterRequest {
  std::uint8_t address;
  bool is_write;
};

/// The register access that a control request is, if any. Real drivers send it in several forms.
[[nodiscard]] std::optional<RegisterRequest> register_request(const usb::Setup& setup);

class Udc {
 public:
  Udc(const descriptors::Product& product, Events& events);

  void reset();
  usb::ControlResult standard_request(const usb::Setup& setup, ByteSpan data);

  [[nodiscard]] const usb::Identity& identity() const { return identity_; }
  [[nodiscard]] int alternate() const { return alternate_; }
  [[nodiscard]] std::size_t max_packet_size() const;
  [[nodiscard]] bool endpoint_halted() const { return halted_; }

 private:
  /// Each gives the request's data, or nothing to stall it.
  using Answer = std::optional<ByteView>;
  Answer answer(const usb::Setup& setup);
  Answer get_status(const usb::Setup& setup);
  Answer set_halt(const usb::Setup& setup, bool halted);
  [[nodiscard]] Answer get_descriptor(const usb::Setup& setup) const;
  Answer set_configuration(const usb::Setup& setup);
  Answer set_interface(const usb::Setup& setup);
  [[nodiscard]] bool has_interface(const usb::Setup& setup) const;
  Answer short_answer(std::uint8_t first_byte, std::size_t length);

  const descriptors::Product& product_;
  const usb::Identity identity_;
  Events& events_;
  /// Empty until the host sets one.
  std::optional<std::uint8_t> configuration_;
  std::uint8_t alternate_ = 0;
  bool halted_ = false;
  std::array<std::uint8_t, 2> short_answer_{};
};

}  // namespace ovcam::emulator::ov511
