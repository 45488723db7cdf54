#include "protocol/usb/transfer_engine.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "protocol/error.hpp"

namespace ovcam::usb {
namespace {

// A picture that is not ready is asked for again: soon at first, then ever more rarely.
constexpr WallClock::duration shortest_retry = std::chrono::microseconds(200);
constexpr WallClock::duration longest_retry = std::chrono::milliseconds(10);
/// The bus's frame number has 11 bits.
constexpr std::chrono::milliseconds frame_number_period{2048};
constexpr EndpointSummary endpoint_zero;

std::size_t bytes_in(const auto& queue) {
  std::size_t bytes = 0;
  for (const Transfer& transfer : queue) {
    bytes += transfer.out_data().size() + transfer.in_data().size() +
             transfer.packets.size() * sizeof(IsoPacket);
  }
  return bytes;
}

std::size_t memory_of(const auto& queue) {
  std::size_t bytes = 0;
  for (const auto& request : queue) {
    bytes +=
        sizeof request + request.buffer.capacity() + request.packets.capacity() * sizeof(IsoPacket);
  }
  return bytes;
}

/// True of the requests with which a host ends or interrupts a stream.
bool ends_stream(const Transfer& transfer) {
  return transfer.signal || transfer.setup.is(Request::set_interface) ||
         transfer.setup.is(Request::set_configuration);
}

}  // namespace

TransferEngine::TransferEngine(Device& device, Transport& transport, Settings settings)
    : device_(device), transport_(transport), settings_(std::move(settings)), view_(device) {}

void TransferEngine::attach(const std::function<void()>& wake) {
  const auto raise = [&wake](std::atomic<bool>& flag) {
    return [&flag, wake] {
      flag = true;
      wake();
    };
  };
  device_.attach({.unplug = raise(unplugged_), .wake = raise(woken_)});
  if (settings_.exported) {
    view_.selection = {.configuration = view_.configuration()};
    device_.select(view_.selection);
  }
}

void TransferEngine::submit(const Submission& submission, ByteView out_data,
                            std::span<const IsoPacket> packets, WallTime now) {
  Pending& transfer = enqueue(submission, false, out_data.size() + packets.size_bytes(), now);
  transfer.packets.assign(packets.begin(), packets.end());
  if (!submission.is_in()) {
    transfer.buffer.assign(out_data.begin(), out_data.end());
    transfer.buffer.resize(submission.length);
  }
}

void TransferEngine::cancel(std::uint64_t id, std::uint32_t tag, WallTime now) {
  enqueue({.id = id, .tag = tag}, true, 0, now);
}

void TransferEngine::advance(WallTime now) {
  const bool woken = woken_.exchange(false);
  for (Pipe& pipe : pipes_ | std::views::values) {
    pipe.worth_retrying = pipe.worth_retrying || woken;
    release(pipe, now);
  }
  wait_ = Wait::nothing;
  for (int turn = 0; turn < slice && wait_ == Wait::nothing; ++turn) {
    wait_ = work(now);
  }
}

WallTime TransferEngine::next_turn(WallTime now) {
  keep_deadline(unready_since_, wait_ == Wait::picture, now);
  if (transport_.congested()) {
    return never;
  }
  if (wait_ == Wait::nothing || wait_ == Wait::congestion) {
    return now;
  }
  WallTime next = never;
  for (const Pipe& pipe : pipes_ | std::views::values) {
    if (!pipe.held.empty()) {
      next = std::min(next, pacing_ ? pipe.held.front().due : now);
    }
    if (!pipe.unanswered.empty() && !unplugged_) {
      next = std::min(next, pipe.resume_at);
    }
  }
  if (wait_ == Wait::picture) {
    next =
        std::min(next, now + std::clamp((now - unready_since_) / 4, shortest_retry, longest_retry));
  }
  if (const auto request = first_overtaker(); request != waiting_.end() && !unplugged_) {
    next = std::min(next, request->arrival + settings_.limits.overtake_time);
  }
  return next;
}

bool TransferEngine::drained() const {
  return wait_ == Wait::request && (waiting_.empty() || unplugged_) &&
         std::ranges::all_of(pipes_ | std::views::values, &Queue::empty, &Pipe::held);
}

std::size_t TransferEngine::memory() const {
  std::size_t bytes = memory_of(waiting_) + memory_of(active_) + memory_of(spare_);
  for (const Pipe& pipe : pipes_ | std::views::values) {
    bytes += memory_of(pipe.held) + memory_of(pipe.unanswered);
  }
  return bytes;
}

TransferEngine::Pending& TransferEngine::enqueue(const Submission& submission, bool cancels,
                                                 std::size_t bytes, WallTime now) {
  // There is always room to cancel each pending transfer.
  enforce_limit(pending_count_ + 1, settings_.limits.pending_transfers * (cancels ? 2 : 1),
                "transfers are pending");
  enforce_limit(bytes_in(waiting_) + bytes, settings_.limits.waiting_bytes,
                "bytes of requests are waiting");
  if (spare_.empty()) {
    spare_.emplace_back();
  }
  waiting_.splice(waiting_.end(), spare_, spare_.begin());
  ++pending_count_;
  Pending& request = waiting_.back();
  request.packets.clear();
  request = {{submission, Status::ok, 0, std::move(request.packets), std::move(request.buffer)},
             cancels,
             now,
             now};
  return request;
}

TransferEngine::Wait TransferEngine::work(WallTime now) {
  if (transport_.congested()) {
    return Wait::congestion;
  }
  if (!active_.empty() || (!unplugged_ && retry(now))) {
    return continue_transfer(now);
  }
  if (unplugged_ || (waiting_.empty() && !transport_.fetch_request(now))) {
    return Wait::request;
  }
  if (const Pending& next = waiting_.front();
      !next.may_overtake() && bytes_in(pipe_of(next).held) >= settings_.limits.held_bytes) {
    return wait_behind(Wait::held_room, now);
  }
  begin(waiting_.begin(), now);
  return Wait::nothing;
}

/// Makes a transfer that got NAK the active one, if its endpoint may have changed its mind.
bool TransferEngine::retry(WallTime now) {
  for (auto& [address, pipe] : pipes_) {
    const bool asked = std::exchange(pipe.worth_retrying, false);
    const bool due = pipe.resume_at == never ? asked : now >= pipe.resume_at;
    if (due && address != 0 && !pipe.unanswered.empty()) {
      pipe.resume_at = never;
      active_.splice(active_.end(), pipe.unanswered, pipe.unanswered.begin());
      return true;
    }
  }
  return false;
}

/// Whatever the device has done may have changed what any of its endpoints answers.
void TransferEngine::retry_all() {
  for (Pipe& pipe : pipes_ | std::views::values) {
    pipe.worth_retrying = true;
  }
}

/// The packets cannot go on, but a host's kernel must not wait long for anything else.
TransferEngine::Wait TransferEngine::wait_behind(Wait cause, WallTime now) {
  if (unplugged_) {
    return cause;
  }
  if (transport_.fetch_request(now)) {
    return Wait::nothing;
  }
  const auto request = first_overtaker();
  if (request == waiting_.end() || now < request->arrival + settings_.limits.overtake_time) {
    return cause;
  }
  device_.overtaken(cause == Wait::picture ? "the scene is slow to read"
                                           : "the host asks for packets too far ahead");
  begin(request, now);
  return Wait::nothing;
}

void TransferEngine::begin(Queue::iterator request, WallTime now) {
  if (request->cancels) {
    transport_.cancelled(request->tag, withdraw(request->id, request));
    recycle(waiting_, request);
    return;
  }
  observe(TransferStage::submitted, *request);
  const bool to_endpoint_zero = (request->endpoint & ~direction_in) == 0;
  request->target = to_endpoint_zero ? &endpoint_zero : view_.endpoint(request->endpoint);
  if (const Status refusal = check_transfer(*request, request->target); refusal != Status::ok) {
    fail_transfer(*request, refusal);
    request->target = nullptr;
  }
  // Also one that is refused takes its time, or the host would spin.
  if (request->type == TransferType::isochronous) {
    begin_isochronous(*request, now);
  }

  if (request->target == nullptr) {
    hold(waiting_, request, now);
  } else if (request->type == TransferType::control) {
    control(request, now);
  } else {
    Queue& earlier = pipe_of(*request).unanswered;
    Queue& next = earlier.empty() ? active_ : earlier;
    next.splice(next.end(), waiting_, request);
  }
}

void TransferEngine::begin_isochronous(Pending& transfer, WallTime now) {
  const std::chrono::microseconds frame = frame_period(view_.speed());
  const bool refused = transfer.target == nullptr;
  const auto interval = refused ? frame : transfer.target->service_interval(view_.speed());
  Pipe& pipe = pipe_of(transfer);
  const Pacer::Booking booking = pipe.pacer.book(transfer.packets.size(), interval, now);
  transfer.booked = true;
  transfer.due = booking.due;
  transfer.packets_missed = booking.missed;
  pipe.elapsed += interval * booking.missed;
  transfer.first_frame = pipe.elapsed % frame_number_period / frame;
  pipe.elapsed += interval * transfer.packets.size();
}

void TransferEngine::control(Queue::iterator transfer, WallTime now) {
  ControlResult result;
  if (transfer->signal) {
    device_.signal(*transfer->signal);
    if (transfer->signal == BusSignal::reset) {
      view_.selection = settings_.exported ? view_.selection : Selection{};
      device_.select(view_.selection);
    }
  } else if (result = make_control_transfer(device_, *transfer); !result.hangs) {
    view_.follow(*transfer);
  }
  retry_all();
  if (ends_stream(*transfer)) {
    for (Pipe& pipe : pipes_ | std::views::values) {
      pipe.pacer.stop();
    }
  }
  if (result.hangs) {
    Queue& hanging = pipe_of(*transfer).unanswered;
    hanging.splice(hanging.end(), waiting_, transfer);
  } else {
    transfer->due = now + result.delay;
    hold(waiting_, transfer, now);
  }
}

TransferEngine::Wait TransferEngine::continue_transfer(WallTime now) {
  Pending& transfer = active_.front();
  if (!device_.packet_ready(transfer.endpoint)) {
    return wait_behind(Wait::picture, now);
  }
  unready_since_ = never;

  PacketOutcome outcome = PacketOutcome::more;
  if (transfer.packets_missed > 0) {
    --transfer.packets_missed;
    device_.miss_packet(transfer.endpoint);
  } else if (transfer.type == TransferType::isochronous) {
    make_iso_packet(device_, view_.speed(), transfer, transfer.packets.at(transfer.packets_made++));
    outcome = transfer.packets_made < transfer.packets.size() ? outcome : PacketOutcome::last;
  } else {
    outcome = make_packet(device_, view_.speed(), transfer, transfer.target->packet_size);
    if (outcome == PacketOutcome::more || outcome == PacketOutcome::last) {
      ++transfer.packets_made;
      retry_all();
    }
  }

  if (outcome == PacketOutcome::nak ||
      (outcome == PacketOutcome::timed_nak && transfer.elapsed >= settings_.limits.bulk_time)) {
    set_aside(outcome, now);
  } else if (outcome == PacketOutcome::last) {
    const WallClock::duration delay = finish_packets(transfer);
    if (transfer.type == TransferType::interrupt || transfer.elapsed.count() > 0) {
      transfer.booked = true;
      transfer.due = book(transfer, now);
    }
    transfer.delayed = delay.count() > 0;
    transfer.due = transfer.delayed ? std::max(transfer.due, now) + delay : transfer.due;
    hold(active_, active_.begin(), now);
  }
  return Wait::nothing;
}

void TransferEngine::set_aside(PacketOutcome outcome, WallTime now) {
  Pipe& pipe = pipe_of(active_.front());
  pipe.resume_at = never;
  if (outcome == PacketOutcome::timed_nak) {
    // Even the fast clock must not spin on a stream that has stalled for good.
    pipe.resume_at = std::max(book(active_.front(), now), now + longest_retry);
    pipe.pacer.answered(pipe.resume_at);
  }
  pipe.unanswered.splice(pipe.unanswered.begin(), active_);
}

WallTime TransferEngine::book(Pending& transfer, WallTime now) {
  Pacer& pacer = pipe_of(transfer).pacer;
  if (transfer.type == TransferType::interrupt) {
    return pacer.book(transfer.packets_made, transfer.target->service_interval(view_.speed()), now)
        .due;
  }
  const std::chrono::microseconds frame = frame_period(view_.speed());
  return pacer.book(std::exchange(transfer.elapsed, {}) / frame, frame, now).due;
}

WallClock::duration TransferEngine::finish_packets(Pending& transfer) {
  const TransferResult result = device_.finish_transfer(transfer.endpoint);
  if (result.status != Status::ok) {
    fail_transfer(transfer, result.status);
  }
  retry_all();
  return result.delay;
}

/// False if the transfer is already answered, or unknown.
bool TransferEngine::withdraw(std::uint64_t id, Queue::iterator cancellation) {
  const auto is_it = [id](const Pending& request) { return request.id == id && !request.cancels; };
  for (Pipe& pipe : pipes_ | std::views::values) {
    for (Queue* queue : {&pipe.held, &pipe.unanswered, &active_}) {
      const auto transfer = std::ranges::find_if(*queue, is_it);
      if (transfer == queue->end()) {
        continue;
      }
      if (queue == &active_) {
        finish_packets(*transfer);
      }
      if (transfer->booked) {
        pipe_of(*transfer).pacer.cancelled();
      }
      pipe.worth_retrying = true;
      transfer->packets.clear();
      fail_transfer(*transfer, Status::unlinked);
      observe(TransferStage::completed, *transfer);
      recycle(*queue, transfer);
      return true;
    }
  }
  // Only a cancellation that overtakes finds its transfer still waiting.
  const auto transfer = std::find_if(waiting_.begin(), cancellation, is_it);
  if (transfer == cancellation) {
    return false;
  }
  recycle(waiting_, transfer);
  return true;
}

void TransferEngine::hold(Queue& from, Queue::iterator transfer, WallTime now) {
  Pipe& pipe = pipe_of(*transfer);
  pipe.held.splice(pipe.held.end(), from, transfer);
  release(pipe, now);
}

void TransferEngine::skip_wait(Pipe& pipe, WallTime now) {
  const Pending& next = pipe.held.front();
  if (next.booked && !next.delayed && next.type != TransferType::interrupt && next.due > now) {
    const WallClock::duration wait = next.due - now;
    pipe.pacer.skip(wait);
    for (Pending& transfer : pipe.held) {
      transfer.due -= transfer.delayed ? WallClock::duration(0) : wait;
    }
    if (!active_.empty() && active_.front().booked && &pipe_of(active_.front()) == &pipe) {
      active_.front().due -= wait;
    }
  }
}

void TransferEngine::release(Pipe& pipe, WallTime now) {
  if (settings_.host_is_idle != nullptr && *settings_.host_is_idle && !pipe.held.empty() &&
      pipe.pacer.host_has_caught_up()) {
    skip_wait(pipe, now);
  }
  while (!pipe.held.empty() && (pipe.held.front().due <= now || !pacing_) &&
         !transport_.congested()) {
    Pending& transfer = pipe.held.front();
    transfer.start_frame = transfer.first_frame;
    observe(TransferStage::completed, transfer);
    transport_.completed(transfer);
    if (transfer.booked) {
      pipe.pacer.answered(now);
    }
    recycle(pipe.held, pipe.held.begin());
  }
}

/// A few keep their buffers, so that a steady flow allocates nothing.
void TransferEngine::recycle(Queue& from, Queue::iterator request) {
  constexpr std::size_t most_spare = 8;
  --pending_count_;
  spare_.splice(spare_.begin(), from, request);
  if (spare_.size() > most_spare) {
    spare_.pop_back();
  }
}

void TransferEngine::observe(TransferStage stage, const Transfer& transfer) const {
  if (settings_.observer) {
    settings_.observer(stage, transfer);
  }
}

TransferEngine::Pipe& TransferEngine::pipe_of(const Transfer& transfer) {
  const std::uint8_t address = transfer.type == TransferType::control ? 0 : transfer.endpoint;
  // Only an isochronous endpoint goes on without its host.
  const bool waits = settings_.pace == Pace::free && transfer.type != TransferType::isochronous;
  return pipes_
      .try_emplace(address,
                   Pipe{Pacer(waits ? Pace::paced : settings_.pace, settings_.limits.missed_time,
                              settings_.limits.catch_up, settings_.speed)})
      .first->second;
}

TransferEngine::Queue::iterator TransferEngine::first_overtaker() {
  return std::ranges::find_if(waiting_, &Pending::may_overtake);
}

}  // namespace ovcam::usb
