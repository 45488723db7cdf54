#include "protocol/server/session.hpp"

#include <algorithm>

#include "protocol/error.hpp"

namespace ovcam::server {

void Session::attach(usb::TransferEngine::Settings engine, const std::function<void()>& wake) {
  engine_.emplace(device_, static_cast<usb::Transport&>(*this), std::move(engine)).attach(wake);
}

void Session::detach() {
  if (engine_) {
    device_.detach();
    engine_.reset();
  }
}

void Session::receive(ByteView bytes) {
  input_.append(bytes);
  starved_ = false;
}

void Session::sent(std::size_t count) {
  output_.consume(count);
  output_deadline_ = never;
}

void Session::advance(WallTime now) {
  watch_time(now);
  if (engine_) {
    engine_->advance(now);
  }
  if (output_ended_) {
    output_.consume(output_.size());
  }
  if (input_ended_ && drained() && in_message() && !unplugged()) {
    throw ProtocolError("it left in the middle of a message");
  }
}

void Session::watch_time(WallTime now) {
  keep_deadline(drain_deadline_, input_ended_ || output_ended_ || unplugged(),
                now + settings_.limits.drain_time);
  if (drain_deadline_ != never && engine_) {
    engine_->stop_pacing();
  }
  if (now >= drain_deadline_) {
    throw ProtocolError("its last transfers took too long to finish");
  }
  if (now >= output_deadline_) {
    throw ProtocolError("it has stopped reading its replies");
  }
  if (now >= input_deadline_ && starved_) {
    throw ProtocolError("it has stopped in the middle of a message");
  }
}

WallTime Session::next_turn(WallTime now) {
  const WallTime stalls = now + settings_.limits.stall_time;
  keep_deadline(output_deadline_, !output_.empty(), stalls);
  keep_deadline(input_deadline_, wants_input() && in_message(), stalls);
  const bool must_start_draining = unplugged() && drain_deadline_ == never;
  return std::min({must_start_draining ? now : drain_deadline_, output_deadline_, input_deadline_,
                   engine_ ? engine_->next_turn(now) : never});
}

bool Session::finished() const {
  return ((input_ended_ && starved_) || unplugged()) && drained() && output_.empty();
}

std::size_t Session::memory() const {
  return input_.capacity() + (engine_ ? engine_->memory() : 0) + output_.capacity();
}

}  // namespace ovcam::server
