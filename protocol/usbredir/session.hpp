// A usbredir connection, by which QEMU gives a device to its guest's own host controller.
//
// The guest asks for control and bulk transfers one by one. An isochronous or interrupt IN endpoint
// it only starts and stops, and the session then keeps transfers in flight on its behalf.
// An unplug leaves the connection open, and the device comes back on it.
#pragma once

#include <map>

#include "protocol/server/session.hpp"
#include "protocol/usbredir/parser.hpp"

namespace ovcam::usbredir {

class Session final : public server::Session {
 public:
  /// The clock is paced whatever `settings` say, since QEMU cannot hold a stream back.
  Session(usb::Device& device, const Settings& settings);

  void start(const std::function<void()>& wake) override { wake_ = wake; }
  [[nodiscard]] bool unplugged() const override { return false; }
  void advance(WallTime now) override;
  [[nodiscard]] WallTime next_turn(WallTime now) override;

 private:
  /// An endpoint that the guest has started.
  struct Stream {
    usb::TransferType type = usb::TransferType::isochronous;
    /// The engine's IDs of its transfers.
    std::vector<std::uint32_t> in_flight;
    std::uint64_t packets_sent = 0;
  };
  struct Request {
    std::uint64_t id = 0;
    Message::Header header;
  };

  bool fetch_request(WallTime now) override;
  void completed(const usb::Transfer& transfer) override;
  void cancelled(std::uint32_t tag, bool was_pending) override;
  [[nodiscard]] bool in_message() const override { return parser_.in_message(); }

  void connect();
  void disconnect();
  [[nodiscard]] bool awaits_device() const {
    return greeted_ && !engine_ && !awaits_ack_ && !input_ended_;
  }
  [[nodiscard]] std::optional<Message> next_message();
  void send_selection();

  // Each of these returns whether it has given the engine something to do.
  bool serve(const Message& message, WallTime now);
  bool submit(const Message& message, usb::Submission submission, WallTime now);
  bool cancel(std::uint64_t id, WallTime now);
  bool reset(WallTime now);
  bool stop_stream(std::uint8_t endpoint, WallTime now);
  bool feed_streams(WallTime now);

  std::uint8_t start_stream(std::uint8_t endpoint, usb::TransferType type);
  void send_stream_status(std::uint64_t id, std::uint8_t endpoint, usb::TransferType type,
                          std::uint8_t status);
  void send_packets(Stream& stream, const usb::Transfer& transfer);
  void reply(Request request, const usb::Transfer& transfer);

  Parser parser_{input_, output_, settings_.limits.out_transfer_bytes};
  std::function<void()> wake_;
  bool greeted_ = false;
  bool awaits_ack_ = false;
  std::uint32_t last_id_ = 0;
  /// By the engine's ID. QEMU wants exactly one reply to each, also if it cancels it.
  std::map<std::uint32_t, Request> requests_;
  std::map<std::uint8_t, Stream> streams_;
  std::vector<usb::IsoPacket> packets_;
};

}  // namespace ovcam::usbredir
