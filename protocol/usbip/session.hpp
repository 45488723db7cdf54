// A connection that holds a device: bytes in, bytes out, and when. It knows no socket and reads
// no clock, so a test or a fuzzer can drive it.
//
// Requests take effect in the order of their arrival. Only replies are held back, in two lanes:
// paced isochronous ones, and control replies that the device delays.
#pragma once

#include <atomic>
#include <cstddef>
#include <optional>

#include "protocol/usb/device.hpp"
#include "protocol/usbip/codec.hpp"
#include "protocol/usbip/limits.hpp"
#include "protocol/usbip/message_queue.hpp"
#include "protocol/usbip/monitor.hpp"
#include "protocol/usbip/pacer.hpp"
#include "protocol/usbip/pipes.hpp"
#include "support/byte_queue.hpp"

namespace ovcam::usbip {

class Session {
 public:
  /// The packets and requests of one advance(), after which other cameras get their turn.
  static constexpr int slice = 40;

  struct Settings {
    Pace pace = Pace::paced;
    Limits limits;
    usb::TransferObserver observer;
  };

  /// The caller attaches and detaches the device. `greeting` is the first output.
  Session(usb::Device& device, std::size_t index, const Settings& settings, ByteView greeting = {});

  [[nodiscard]] bool wants_input() const { return wait_ != Wait::output && starved_; }
  void receive(ByteView bytes);
  /// The host will send no more. What it has sent still takes effect, with no pacing.
  void end_input() { input_ended_ = true; }

  [[nodiscard]] ByteView output() const { return output_.view(); }
  void sent(std::size_t count);
  /// The host will read no more.
  void end_output() { output_ended_ = true; }

  /// See usb::Device::attach(). Any thread may call it.
  void unplug() { unplugged_ = true; }
  [[nodiscard]] bool unplugged() const { return unplugged_; }

  /// Does a slice of work. Throws ProtocolError, or whatever the device throws; both end it.
  void advance(Time now);
  /// After advance() and sending: when to advance again if no bytes move before then.
  [[nodiscard]] Time next_turn(Time now);
  [[nodiscard]] bool finished() const;

  [[nodiscard]] std::size_t memory() const;

 private:
  /// What the last advance() stopped for.
  enum class Wait { nothing, input, output, picture, held_room };

  struct Request {
    Header header;
    Time arrival;
  };
  struct Reply {
    Submit submit;
    Time due;
  };
  using Lane = MessageQueue<Reply>;

  Wait work(Time now);
  bool read_request(Time now);
  Wait continue_transfer(Time now);
  Wait wait_behind_stream(Wait cause, Time now);
  [[nodiscard]] std::optional<std::size_t> first_overtaker() const;

  void carry_out(std::size_t index, Time now);
  void control(const Submit& submit, ByteView data, Time now);
  [[nodiscard]] bool cancel(std::uint32_t seqnum, std::size_t earlier_requests);
  void release_due(Lane& lane, Time now);
  void answer(const Submit& submit, ByteView reply, Time now);

  void watch_time(Time now);
  [[nodiscard]] bool ending() const { return drain_deadline_ != never; }
  [[nodiscard]] bool output_full() const { return output_.size() >= limits_.unsent_bytes; }

  std::size_t index_;
  Limits limits_;
  ControlPipe control_pipe_;
  StreamPipe stream_pipe_;
  Pacer pacer_;
  Monitor monitor_;

  ByteQueue input_;
  MessageQueue<Request> waiting_;
  Lane paced_;
  Lane delayed_;
  Lane hung_;
  ByteQueue output_;

  Wait wait_ = Wait::input;
  /// The input holds no whole message.
  bool starved_ = true;
  bool input_ended_ = false;
  bool output_ended_ = false;
  std::atomic<bool> unplugged_ = false;
  bool warned_of_overtaking_ = false;

  Time transfer_due_;
  Time unready_since_ = never;
  Time input_deadline_ = never;
  Time output_deadline_ = never;
  Time drain_deadline_ = never;
};

}  // namespace ovcam::usbip
