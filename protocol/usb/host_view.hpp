// What a host has learnt of its device, going by the control transfers that it has made.
#pragma once

#include <optional>

#include "protocol/usb/summary.hpp"
#include "protocol/usb/transfer.hpp"

namespace ovcam::usb {

class HostView {
 public:
  explicit HostView(Device& device);

  /// Takes note of a control transfer that is done.
  void follow(const Transfer& transfer);

  /// The type of the transfers that the host will make on the endpoint. A fault may have told it
  /// another than the true one.
  [[nodiscard]] TransferType believed_type(std::uint8_t address) const;
  /// The endpoint as the device really has it. Null if it has none.
  [[nodiscard]] const EndpointSummary* endpoint(std::uint8_t address) const {
    return actual_.find(address, selection);
  }
  [[nodiscard]] Speed speed() const { return speed_; }
  /// The value of the device's one configuration.
  [[nodiscard]] std::uint8_t configuration() const { return actual_.value; }

  Selection selection;

 private:
  Speed speed_;
  ConfigurationSummary actual_;
  /// A kernel keeps the descriptors that it read first, whatever a program reads later.
  std::optional<ConfigurationSummary> first_read_;
  /// Until the first read, those that were announced.
  ConfigurationSummary last_read_;
};

}  // namespace ovcam::usb
