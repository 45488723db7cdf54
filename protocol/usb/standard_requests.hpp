// Chapter 9 of USB 2.0 for any device: the standard requests, answered from its descriptors.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <string_view>

#include "protocol/usb/device.hpp"
#include "protocol/usb/summary.hpp"

namespace ovcam::usb {

/// Such as "SET_INTERFACE", or "reserved".
[[nodiscard]] std::string_view standard_request_name(const Setup& setup);

class StandardRequests {
 public:
  explicit StandardRequests(Descriptors descriptors);

  /// A bus reset, or power-on.
  void reset();
  /// See Device::select().
  void select(const Selection& selection);
  /// Stalls what the specification calls a request error, and what it leaves open.
  ControlResult serve(const Setup& setup, ByteSpan data);

  [[nodiscard]] const Descriptors& descriptors() const { return descriptors_; }
  [[nodiscard]] const Selection& selection() const { return selection_; }
  /// Null unless the device is configured, and a selected alternate has the endpoint.
  [[nodiscard]] const EndpointSummary* endpoint(std::uint8_t address) const;
  /// What a packet for the endpoint gets in place of data: a stall while it is halted, and no
  /// answer while it is not selected. Else ok.
  [[nodiscard]] Status endpoint_status(std::uint8_t address) const;

 private:
  /// A request's data, or nothing to stall it.
  using Answer = std::optional<ByteView>;
  Answer answer(const Setup& setup);
  Answer get_status(const Setup& setup);
  Answer set_feature(const Setup& setup, bool set);
  [[nodiscard]] Answer get_descriptor(const Setup& setup) const;
  Answer set_configuration(const Setup& setup);
  Answer set_interface(const Setup& setup);
  /// Whether the interface or endpoint that it goes to exists in the device's present state.
  [[nodiscard]] bool has_recipient(const Setup& setup) const;
  Answer short_answer(std::uint8_t first_byte, std::size_t length);

  Descriptors descriptors_;
  ConfigurationSummary configuration_;
  Selection selection_;
  std::set<std::uint8_t> halted_;
  bool remote_wakeup_ = false;
  std::array<std::uint8_t, 2> short_answer_{};
};

}  // namespace ovcam::usb
