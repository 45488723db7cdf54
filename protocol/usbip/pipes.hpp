// Carries out submitted transfers on a device, and makes their replies. It knows no wall time.
#pragma once

#include <cstddef>
#include <vector>

#include "protocol/usb/device.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::usbip {

/// The packet descriptors that follow a submit and its reply. Only the endpoint tells.
[[nodiscard]] constexpr std::size_t descriptor_count(const Submit& submit) {
  const bool described = submit.endpoint == usb::stream_endpoint && submit.packet_count != -1;
  return described ? static_cast<std::uint32_t>(submit.packet_count) : 0;
}

/// Endpoint 0, and the refusal of all else that is not isochronous.
class ControlPipe {
 public:
  explicit ControlPipe(usb::Device& device) : device_(device) {}

  /// The result tells when reply() may be sent.
  usb::ControlResult transfer(const Submit& submit, ByteView out_data);
  [[nodiscard]] ByteView reply() const { return reply_; }
  [[nodiscard]] std::size_t memory() const { return reply_.capacity(); }

  /// True of the requests with which a host ends or interrupts a stream.
  [[nodiscard]] static bool ends_stream(const usb::Setup& setup);

 private:
  usb::ControlResult ask_device(const Submit& submit, ByteSpan data);

  usb::Device& device_;
  Bytes reply_;
};

/// Makes one isochronous transfer at a time, a packet at a step.
class StreamPipe {
 public:
  explicit StreamPipe(usb::Device& device) : device_(device) {}

  /// `body` is what follows the submit's header. `missed` packets go by before its first.
  void begin(const Submit& submit, ByteView body, std::size_t missed);
  [[nodiscard]] bool busy() const { return busy_; }
  [[nodiscard]] bool complete() const { return missed_ == 0 && made_ == packets_.size(); }
  /// False, with nothing done, if the device is not ready.
  bool step();
  /// Returns the reply, which is valid until the next begin(). It may cut the transfer short.
  ByteView finish();

  [[nodiscard]] const Submit& submit() const { return submit_; }
  [[nodiscard]] std::size_t memory() const { return reply_.capacity(); }

 private:
  usb::Device& device_;
  Submit submit_;
  std::vector<usb::IsoPacket> packets_;
  Bytes reply_;
  bool busy_ = false;
  /// Why the transfer never reaches the device, if so.
  usb::Status refusal_ = usb::Status::ok;
  std::size_t missed_ = 0;
  std::size_t made_ = 0;
  std::uint32_t frame_number_ = 0;
};

}  // namespace ovcam::usbip
