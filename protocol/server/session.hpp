// A connection that holds a device: it decodes requests for the transfer engine, and encodes what
// completes. It knows no socket and reads no clock, so a test or a fuzzer can drive it.
#pragma once

#include <functional>
#include <optional>

#include "protocol/server/limits.hpp"
#include "protocol/usb/transfer_engine.hpp"
#include "support/byte_queue.hpp"

namespace ovcam::server {

/// Each wire protocol derives from it.
class Session : protected usb::Transport {
 public:
  struct Settings {
    Pace pace = Pace::paced;
    Limits limits;
    usb::TransferObserver observer;
    // See usb::TransferEngine::Settings.
    double speed = 1;
    const std::atomic<bool>* host_is_idle = nullptr;
  };

  /// Any thread may call `wake`, to ask for an advance() that next_turn() could not foresee.
  virtual void start(const std::function<void()>& wake) = 0;
  /// Detaches the device, if it is attached.
  void detach();
  /// A fault has pulled the plug, and the connection is ending for that.
  [[nodiscard]] virtual bool unplugged() const = 0;

  [[nodiscard]] bool wants_input() const { return starved_ && !congested(); }
  void receive(ByteView bytes);
  /// The host will send no more. What it has sent still takes effect, with no pacing.
  void end_input() { input_ended_ = true; }

  [[nodiscard]] ByteView output() const { return output_.view(); }
  void sent(std::size_t count);
  /// The host will read no more.
  void end_output() { output_ended_ = true; }

  /// Does a slice of work. Throws ProtocolError, or whatever the device throws; both end it.
  virtual void advance(WallTime now);
  /// After advance() and sending: when to advance again if no bytes move before then.
  [[nodiscard]] virtual WallTime next_turn(WallTime now);
  [[nodiscard]] bool finished() const;
  [[nodiscard]] std::size_t memory() const;

 protected:
  Session(usb::Device& device, Settings settings)
      : device_(device), settings_(std::move(settings)) {}

  /// Makes the engine, and powers the device on.
  void attach(usb::TransferEngine::Settings engine, const std::function<void()>& wake);
  [[nodiscard]] bool congested() const override {
    return output_.size() >= settings_.limits.unsent_bytes;
  }
  /// Whether the input has stopped in the middle of a message.
  [[nodiscard]] virtual bool in_message() const { return !input_.empty(); }
  /// A whole message has been taken from the input.
  void message_taken() { input_deadline_ = never; }

  usb::Device& device_;
  const Settings settings_;
  /// While the device is attached.
  std::optional<usb::TransferEngine> engine_;
  ByteQueue input_;
  ByteQueue output_;
  /// The input holds no whole message.
  bool starved_ = true;
  bool input_ended_ = false;

 private:
  void watch_time(WallTime now);
  [[nodiscard]] bool drained() const { return !engine_ || engine_->drained(); }

  bool output_ended_ = false;
  WallTime input_deadline_ = never;
  WallTime output_deadline_ = never;
  WallTime drain_deadline_ = never;
};

}  // namespace ovcam::server
