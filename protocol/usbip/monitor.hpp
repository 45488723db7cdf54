// Tells an observer of a connection's transfers. It costs nothing without one.
#pragma once

#include <cstddef>
#include <vector>

#include "protocol/usb/transfer.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::usbip {

class Monitor {
 public:
  Monitor(usb::TransferObserver observer, std::size_t device_index)
      : observer_(std::move(observer)), device_index_(device_index) {}

  /// `body` is what follows the submit's header.
  void submitted(const Submit& submit, ByteView body);
  void completed(const Submit& submit, ByteView reply);
  void unlinked(const Submit& submit);

 private:
  /// `body` is data, then the submit's count of packet descriptors.
  usb::TransferEvent describe(const Submit& submit, ByteView body);

  usb::TransferObserver observer_;
  std::size_t device_index_;
  std::vector<usb::IsoPacket> packets_;
};

}  // namespace ovcam::usbip
