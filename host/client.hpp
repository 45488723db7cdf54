// A USB/IP client for a device with a control pipe and an isochronous stream.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "host/connection.hpp"
#include "protocol/usbip/codec.hpp"

namespace ovcam::host {

// Both of these throw CameraError, or usbip::ProtocolError if the server breaks the protocol.

[[nodiscard]] std::vector<usbip::DeviceRecord> list_devices(Connection connection);

class Client {
 public:
  /// A control transfer that takes longer is unlinked.
  static constexpr std::chrono::milliseconds control_patience{1'000};

  /// Its views are valid until the client's next call.
  struct Completion {
    usb::Status status = usb::Status::ok;
    /// Packets follow one another without gaps.
    ByteView data;
    std::span<const usb::IsoPacket> packets;
  };

  /// Imports the device.
  Client(Connection connection, const std::string& busid);

  [[nodiscard]] const usbip::DeviceRecord& record() const { return record_; }
  [[nodiscard]] bool connected() const { return !connection_.broken(); }

  /// Stream transfers that complete meanwhile are discarded.
  Completion control(const usb::Setup& setup, ByteView out_data = {});

  void submit_stream(std::size_t packets, std::size_t packet_size);
  /// Waits for the next stream transfer to complete.
  Completion next_stream();
  /// Unlinks every transfer in flight.
  void cancel_all();

 private:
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
