// Reaches a device in this process: a transport with no wire and no thread.
#pragma once

#include <deque>
#include <set>

#include "host/client.hpp"
#include "protocol/usb/transfer_engine.hpp"

namespace ovcam::host {

class InProcessClient final : public Client, private usb::Transport {
 public:
  /// Attaches the device, on the fast clock.
  explicit InProcessClient(usb::Device& device, usb::TransferObserver observer = nullptr);
  ~InProcessClient() override { device_.detach(); }

  [[nodiscard]] bool connected() const override { return !engine_.unplugged(); }
  Completion control(const usb::Setup& setup, ByteView out_data) override;
  bool completes_within(std::chrono::milliseconds limit) override;
  Completion next_stream() override;
  void cancel_all() override;

 private:
  void submit_in(std::uint8_t endpoint, std::uint32_t length,
                 std::span<const usb::IsoPacket> packets) override;
  void cancel(std::uint32_t id);
  /// Gives the engine a turn, and then sleeps until its next, or at most until `limit`.
  void run_engine(WallTime limit = never);
  /// Moves the oldest completed transfer to `current_`.
  Completion take_completed();

  bool fetch_request(WallTime /*now*/) override { return false; }
  [[nodiscard]] bool congested() const override { return false; }
  void completed(const usb::Transfer& transfer) override;
  void cancelled(std::uint32_t tag, bool /*was_pending*/) override { in_flight_.erase(tag); }

  usb::Device& device_;
  usb::TransferEngine engine_;
  std::uint32_t last_id_ = 0;
  std::set<std::uint32_t> in_flight_;
  std::deque<usb::Transfer> completed_;
  usb::Transfer current_;
};

}  // namespace ovcam::host
