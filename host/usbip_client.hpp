// Reaches a device on a USB/IP server.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "host/client.hpp"
#include "host/connection.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::host {

// Both of these throw CameraError, or ProtocolError if the server breaks the protocol.

[[nodiscard]] std::vector<usbip::DeviceRecord> list_devices(Connection connection);

class UsbipClient final : public Client {
 public:
  /// Imports the device.
  UsbipClient(Connection connection, const std::string& busid);

  [[nodiscard]] const usbip::DeviceRecord& record() const { return record_; }
  [[nodiscard]] bool connected() const override { return !connection_.broken(); }
  Completion control(const usb::Setup& setup, ByteView out_data) override;
  bool completes_within(std::chrono::milliseconds limit) override {
    return connection_.readable_within(limit);
  }
  Completion next_stream() override;
  void cancel_all() override;

 private:
  void submit_in(std::uint8_t endpoint, std::uint32_t length,
                 std::span<const usb::IsoPacket> packets) override;
  void unlink(std::uint32_t seqnum);
  [[nodiscard]] bool in_flight(std::uint32_t seqnum) const;
  /// Reads one reply into `completion_`, and returns the seqnum of the transfer that it completes.
  std::optional<std::uint32_t> read_reply();
  void read_completion(const usbip::Submit& submit, const usbip::SubmitReply& reply);

  Connection connection_;
  usbip::DeviceRecord record_;
  std::uint32_t seqnum_ = 0;
  std::vector<usbip::Submit> submits_;
  std::vector<usbip::Unlink> unlinks_;
  Bytes message_;
  std::vector<usb::IsoPacket> packets_;
  Completion completion_;
};

}  // namespace ovcam::host
