#include "host/assembler.hpp"

#include <utility>

#include "host/markers.hpp"

namespace ovcam::host {

Assembler::Outcome Assembler::take(ByteView packet, usb::Status status) {
  if (status != usb::Status::ok) {
    return discard("a packet had a bus error");
  }
  if (marker::all_zero(packet)) {
    return {};  // the FIFO had nothing, or else the next packet's number tells
  }
  if (marker::is_sof(packet) && packet.size() == packet_size_) {
    const Outcome unfinished = discard("its EOF never came");
    state_ = State::collecting;
    number_ = 0;
    frame_.assign(packet.begin(), packet.end() - 1);
    return unfinished;
  }
  if (marker::is_eof(packet)) {
    const State state = std::exchange(state_, State::between_frames);
    if (state != State::collecting) {
      return {.loss = state == State::between_frames ? "its SOF never came" : ""};
    }
    if (const std::string_view fault = fault_of(packet); !fault.empty()) {
      return {.loss = fault};
    }
    frame_.insert(frame_.end(), packet.begin(), packet.begin() + marker::eof_size);
    return {.frame = frame_};
  }
  if (state_ != State::collecting) {
    return {};
  }
  if (const std::string_view fault = fault_of(packet); !fault.empty()) {
    return discard(fault);
  }
  number_ = packet.back();
  frame_.insert(frame_.end(), packet.begin(), packet.end() - 1);
  return {};
}

std::string_view Assembler::fault_of(ByteView packet) const {
  if (packet.size() != packet_size_) {
    return "a packet had the wrong size";
  }
  if (packet.back() != number_ % UINT8_MAX + 1) {
    return "a packet was lost, repeated or out of order";
  }
  return frame_.size() > longest_frame ? "it had no end" : "";
}

Assembler::Outcome Assembler::discard(std::string_view why) {
  if (state_ != State::collecting) {
    return {};
  }
  state_ = State::discarding;
  return {.loss = why};
}

}  // namespace ovcam::host
