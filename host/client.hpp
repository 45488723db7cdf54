// A driver's way to its device, whatever the transport.
#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

#include "protocol/usb/transfer.hpp"

namespace ovcam::host {

/// Its calls throw CameraError once the camera has gone.
class Client {
 public:
  /// A control transfer that takes longer is cancelled.
  static constexpr std::chrono::milliseconds control_patience{1'000};

  /// Its views are valid until the client's next call.
  struct Completion {
    usb::Status status = usb::Status::ok;
    /// Packets follow one another without gaps.
    ByteView data;
    std::span<const usb::IsoPacket> packets;
  };

  virtual ~Client() = default;

  [[nodiscard]] virtual bool connected() const = 0;
  /// Stream transfers that complete meanwhile are discarded.
  virtual Completion control(const usb::Setup& setup, ByteView out_data) = 0;
  /// Asks for a transfer from an isochronous IN endpoint.
  void submit_stream(std::uint8_t endpoint, std::uint32_t packets, std::uint32_t packet_size) {
    asked_packets_.clear();
    for (std::uint32_t index = 0; index < packets; ++index) {
      asked_packets_.push_back({index * packet_size, packet_size});
    }
    submit_in(endpoint, packets * packet_size, asked_packets_);
  }
  void submit_bulk(std::uint8_t endpoint, std::uint32_t length) { submit_in(endpoint, length, {}); }
  /// Whether next_stream() would return within that much wall time.
  [[nodiscard]] virtual bool completes_within(std::chrono::milliseconds limit) = 0;
  /// Waits for the next stream transfer to complete.
  virtual Completion next_stream() = 0;
  /// Cancels every transfer in flight.
  virtual void cancel_all() = 0;

 private:
  /// One with no packets is a bulk transfer.
  virtual void submit_in(std::uint8_t endpoint, std::uint32_t length,
                         std::span<const usb::IsoPacket> packets) = 0;

  std::vector<usb::IsoPacket> asked_packets_;
};

}  // namespace ovcam::host
