// Cuts a payload, as the faults have left it, into the packets of a bulk endpoint.
#pragma once

#include <algorithm>
#include <cstddef>

#include "emulator/board/usb_bridge.hpp"

namespace ovcam::camera {

class BulkSender {
 public:
  [[nodiscard]] bool busy() const { return busy_; }
  void discard() { busy_ = false; }

  /// Room for the next payload, which begin() then sends.
  [[nodiscard]] ByteSpan room(const emulator::BulkLayout& layout) {
    layout_ = layout;
    payload_.resize(layout.largest_payload);
    return payload_;
  }
  void begin(std::size_t length) {
    length_ = length;
    sent_ = 0;
    busy_ = true;
  }

  /// A short packet, or an empty one, tells the host that a payload has ended early.
  std::size_t send(ByteSpan packet) {
    const std::size_t length = std::min(layout_.packet_size, length_ - sent_);
    std::copy_n(payload_.begin() + sent_, length, packet.begin());
    sent_ += length;
    busy_ = length == layout_.packet_size && sent_ < layout_.expected_payload;
    return length;
  }

 private:
  emulator::BulkLayout layout_;
  Bytes payload_;
  std::size_t length_ = 0;
  std::size_t sent_ = 0;
  bool busy_ = false;
};

}  // namespace ovcam::camera
