#include "host/in_process_client.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "host/error.hpp"
#include "support/interrupts.hpp"

namespace ovcam::host {

InProcessClient::InProcessClient(usb::Device& device, usb::TransferObserver observer)
    : device_(device),
      engine_(device, *this, {.pace = Pace::fast, .observer = std::move(observer)}) {
  engine_.attach([] {});
}

Client::Completion InProcessClient::control(const usb::Setup& setup, ByteView out_data) {
  const std::uint32_t id = *in_flight_.insert(++last_id_).first;
  const WallTime now = WallClock::now();
  engine_.submit({.id = id,
                  .endpoint = static_cast<std::uint8_t>(setup.request_type & usb::direction_in),
                  .length = setup.length,
                  .setup = setup},
                 out_data, {}, now);
  // The cancellation queues behind the transfer, so a slow machine loses none.
  for (WallTime limit = now + control_patience; in_flight_.contains(id);) {
    if (WallClock::now() >= limit) {
      cancel(id);
      limit = never;
    }
    run_engine(limit);
  }
  while (!completed_.empty()) {
    if (const Completion done = take_completed(); current_.id == id) {
      return done;
    }
  }
  return {usb::Status::timed_out};
}

bool InProcessClient::completes_within(std::chrono::milliseconds limit) {
  for (const WallTime end = WallClock::now() + limit;
       completed_.empty() && WallClock::now() < end;) {
    run_engine(end);
    if (completed_.empty() && was_interrupted()) {
      throw Interrupted();
    }
  }
  return !completed_.empty();
}

Client::Completion InProcessClient::next_stream() {
  while (!completes_within(std::chrono::hours(1))) {
  }
  return take_completed();
}

void InProcessClient::cancel_all() {
  for (const std::uint32_t id : in_flight_) {
    cancel(id);
  }
  while (!in_flight_.empty()) {
    run_engine();
  }
  completed_.clear();
}

void InProcessClient::submit_in(std::uint8_t endpoint, std::uint32_t length,
                                std::span<const usb::IsoPacket> packets) {
  engine_.submit(
      {.id = *in_flight_.insert(++last_id_).first,
       .endpoint = endpoint,
       .type = packets.empty() ? usb::TransferType::bulk : usb::TransferType::isochronous,
       .length = length,
       .flags = usb::start_at_once,
       .interval = 1},
      {}, packets, WallClock::now());
}

void InProcessClient::cancel(std::uint32_t id) {
  engine_.cancel(id, id, WallClock::now());
}

void InProcessClient::run_engine(WallTime limit) {
  // Short enough to notice an interrupt, or an unplug by another thread.
  constexpr std::chrono::milliseconds longest_sleep{20};
  const std::size_t before = in_flight_.size();
  const WallTime now = WallClock::now();
  if (engine_.unplugged()) {
    engine_.stop_pacing();
  }
  engine_.advance(now);
  const WallTime next = engine_.next_turn(now);
  if (in_flight_.size() != before) {
    return;
  }
  if (engine_.unplugged() && engine_.drained()) {
    throw CameraError("the camera was unplugged");
  }
  std::this_thread::sleep_until(std::min({next, limit, now + longest_sleep}));
}

Client::Completion InProcessClient::take_completed() {
  current_ = std::move(completed_.front());
  completed_.pop_front();
  return {current_.status, current_.in_data(), current_.packets};
}

void InProcessClient::completed(const usb::Transfer& transfer) {
  in_flight_.erase(transfer.id);
  completed_.push_back(transfer);
}

}  // namespace ovcam::host
