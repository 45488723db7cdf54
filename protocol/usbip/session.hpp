// A connection that holds a device: it decodes requests for the transfer engine, and encodes what
// completes. It knows no socket and reads no clock, so a test or a fuzzer can drive it.
#pragma once

#include <functional>
#include <vector>

#include "protocol/usb/transfer_engine.hpp"
#include "protocol/usbip/codec.hpp"
#include "protocol/usbip/limits.hpp"
#include "support/byte_queue.hpp"

namespace ovcam::usbip {

class Session : private usb::Transport {
 public:
  struct Settings {
    Pace pace = Pace::paced;
    Limits limits;
    usb::TransferObserver observer;
  };

  /// `greeting` is the first output.
  Session(usb::Device& device, const Settings& settings, ByteView greeting = {});

  /// See usb::TransferEngine::attach().
  void attach(const std::function<void()>& wake) { engine_.attach(wake); }
  [[nodiscard]] bool unplugged() const { return engine_.unplugged(); }

  [[nodiscard]] bool wants_input() const { return starved_ && !congested(); }
  void receive(ByteView bytes);
  /// The host will send no more. What it has sent still takes effect, with no pacing.
  void end_input() { input_ended_ = true; }

  [[nodiscard]] ByteView output() const { return output_.view(); }
  void sent(std::size_t count);
  /// The host will read no more.
  void end_output() { output_ended_ = true; }

  /// Does a slice of work. Throws ProtocolError, or whatever the device throws; both end it.
  void advance(WallTime now);
  /// After advance() and sending: when to advance again if no bytes move before then.
  [[nodiscard]] WallTime next_turn(WallTime now);
  [[nodiscard]] bool finished() const;
  [[nodiscard]] std::size_t memory() const;

 private:
  bool fetch_request(WallTime now) override;
  [[nodiscard]] bool congested() const override { return output_.size() >= limits_.unsent_bytes; }
  void completed(const usb::Transfer& transfer) override;
  void cancelled(std::uint32_t tag, bool was_pending) override;

  /// Returns the size of the submit's body, or nothing while that has yet to come.
  std::optional<std::size_t> take_submit(const Submit& submit, ByteView body, WallTime now);
  void watch_time(WallTime now);

  Limits limits_;
  usb::TransferEngine engine_;
  ByteQueue input_;
  ByteQueue output_;
  // Kept for their memory.
  std::vector<usb::IsoPacket> packets_;
  Bytes encoded_;

  /// The input holds no whole message.
  bool starved_ = true;
  bool input_ended_ = false;
  bool output_ended_ = false;
  WallTime input_deadline_ = never;
  WallTime output_deadline_ = never;
  WallTime drain_deadline_ = never;
};

}  // namespace ovcam::usbip
