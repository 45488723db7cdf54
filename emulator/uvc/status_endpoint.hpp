// The interrupt endpoint, which tells the host of the button and of controls that change (2.4.2.2).
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <utility>

#include "emulator/uvc/controls.hpp"

namespace ovcam::emulator::uvc {

class StatusEndpoint {
 public:
  /// `wake` tells the transport that there is news, and may be null.
  void connect(std::function<void()> wake) {
    wake_ = std::move(wake);
    clear();
  }
  void clear() { waiting_.clear(); }

  void report_button(bool pressed) {
    constexpr std::uint8_t of_streaming_interface = 2;
    add({of_streaming_interface, Webcam::streaming_interface, 0, pressed});
  }

  /// It takes the place of an earlier value that the host has not fetched.
  void report_value(const Control& control, int value) {
    constexpr std::uint8_t of_control_interface = 1;
    Bytes packet = {of_control_interface, control.unit, 0, control.selector, 0};
    std::erase_if(waiting_, [&packet](const Bytes& earlier) {
      return earlier.size() > packet.size() &&
             std::equal(packet.begin(), packet.end(), earlier.begin());
    });
    packet.resize(packet.size() + control.length);
    put_little_endian(value, ByteSpan(packet).last(control.length));
    add(std::move(packet));
  }

  usb::PacketResult send(ByteSpan buffer) {
    if (waiting_.empty()) {
      return {.nak = true};
    }
    const std::size_t length =
        std::ranges::copy(waiting_.front(), buffer.begin()).out - buffer.begin();
    waiting_.pop_front();
    return {.length = length};
  }

 private:
  void add(Bytes packet) {
    constexpr std::size_t most_waiting = 16;
    if (waiting_.size() == most_waiting) {
      waiting_.pop_front();
    }
    waiting_.push_back(std::move(packet));
    if (wake_) {
      wake_();
    }
  }

  std::function<void()> wake_;
  std::deque<Bytes> waiting_;
};

}  // namespace ovcam::emulator::uvc
