#include "emulator/ov528/firmware/framer.hpp"

#include <algorithm>

#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator::ov528 {

std::optional<Message> Framer::take(ByteView& input, WallTime now) {
  last_byte_ = now;
  while (!input.empty()) {
    // No run of whole frames has a SYNC astride two of them, so a SYNC counts wherever it is.
    if (input.size() >= sync_message.size() &&
        std::equal(sync_message.begin(), sync_message.end(), input.begin())) {
      give_up();
    }
    const std::optional<std::uint8_t> byte = chip_.serial().receive(input.front());
    input = input.subspan(1);
    if (!byte) {
      continue;
    }
    std::shift_left(recent_.begin(), recent_.end(), 1);
    recent_.back() = *byte;
    if (length_ > 0 || *byte == message_start) {
      ++length_;
    } else if (recent_ != sync_message) {
      events_.report(rule::stray_bytes,
                     "bytes came between commands, and were skipped; some modules would answer "
                     "NAK f0, so send nothing else on the camera's line");
    }
    if (length_ == recent_.size() || recent_ == sync_message) {
      length_ = 0;
      return recent_;
    }
  }
  return std::nullopt;
}

WallTime Framer::deadline() const {
  constexpr std::chrono::milliseconds patience{100};
  return length_ > 0 ? last_byte_ + patience : never;
}

void Framer::give_up() {
  if (length_ > 0) {
    events_.report(rule::incomplete_command,
                   "a command ended after {} of its 6 bytes, and was dropped; send all six with "
                   "no pause of 100 ms",
                   std::exchange(length_, 0));
    recent_ = {};
    broken_ = true;
  }
}

}  // namespace ovcam::emulator::ov528
