#include "protocol/usbip/session.hpp"

#include <algorithm>
#include <array>

#include "protocol/usbip/server.hpp"
#include "support/log.hpp"

namespace ovcam::usbip {
namespace {

// A picture that is not ready is asked for again: soon at first, then ever more rarely.
constexpr WallClock::duration shortest_retry = std::chrono::microseconds(200);
constexpr WallClock::duration longest_retry = std::chrono::milliseconds(10);

void enforce(std::size_t amount, std::size_t limit, std::string_view what) {
  if (amount > limit) {
    throw ProtocolError(fmt::format("{} {}, and the limit is {}", amount, what, limit));
  }
}

/// The bytes that follow a request's header.
std::size_t body_size(const Header& header, const Limits& limits) {
  if (std::holds_alternative<Unlink>(header)) {
    return 0;
  }
  const auto* submit = std::get_if<Submit>(&header);
  if (submit == nullptr) {
    throw ProtocolError("a reply came where a request belongs");
  }
  enforce(submit->buffer_length, submit->in ? limits.in_transfer_bytes : limits.out_transfer_bytes,
          "bytes in one transfer");
  enforce(descriptor_count(*submit), limits.packets_per_transfer, "packets in one transfer");
  return (submit->in ? 0 : submit->buffer_length) +
         descriptor_count(*submit) * packet_descriptor_size;
}

bool is_isochronous(const Header& header) {
  const auto* submit = std::get_if<Submit>(&header);
  return submit != nullptr && descriptor_count(*submit) > 0;
}

/// A deadline that runs from when its condition first held.
void keep_deadline(Time& deadline, bool condition, Time if_new) {
  deadline = condition ? std::min(deadline, if_new) : never;
}

}  // namespace

Session::Session(usb::Device& device, std::size_t index, const Settings& settings,
                 ByteView greeting)
    : index_(index),
      limits_(settings.limits),
      control_pipe_(device),
      stream_pipe_(device),
      pacer_(settings.pace, limits_.missed_time),
      monitor_(settings.observer, index) {
  output_.append(greeting);
}

void Session::receive(ByteView bytes) {
  input_.append(bytes);
  starved_ = false;
  wait_ = Wait::nothing;
}

void Session::sent(std::size_t count) {
  output_.consume(count);
  output_deadline_ = never;
}

void Session::advance(Time now) {
  watch_time(now);
  release_due(delayed_, now);
  release_due(paced_, now);
  wait_ = Wait::nothing;
  for (int turn = 0; turn < slice && wait_ == Wait::nothing; ++turn) {
    wait_ = work(now);
  }
  if (output_ended_) {
    output_.consume(output_.size());
  }
  if (input_ended_ && wait_ == Wait::input && !input_.empty() && !unplugged_) {
    throw ProtocolError("it left in the middle of a message");
  }
}

void Session::watch_time(Time now) {
  keep_deadline(drain_deadline_, input_ended_ || output_ended_ || unplugged_,
                now + limits_.drain_time);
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

Time Session::next_turn(Time now) {
  keep_deadline(output_deadline_, !output_.empty(), now + limits_.stall_time);
  keep_deadline(input_deadline_, wants_input() && !input_.empty(), now + limits_.stall_time);
  keep_deadline(unready_since_, wait_ == Wait::picture, now);
  Time next = std::min({output_deadline_, input_deadline_, drain_deadline_});
  if (wait_ == Wait::nothing || (unplugged_ && !ending())) {
    return now;
  }
  if (output_full()) {
    return next;
  }
  if (wait_ == Wait::output) {
    return now;
  }
  for (const Lane* lane : {&delayed_, &paced_}) {
    if (!lane->empty()) {
      next = std::min(next, ending() ? now : lane->note(0).due);
    }
  }
  if (wait_ == Wait::picture) {
    next =
        std::min(next, now + std::clamp((now - unready_since_) / 4, shortest_retry, longest_retry));
  }
  if (const auto index = first_overtaker(); index && !unplugged_) {
    next = std::min(next, waiting_.note(*index).arrival + limits_.overtake_time);
  }
  return next;
}

bool Session::finished() const {
  return (input_ended_ || unplugged_) && wait_ == Wait::input && paced_.empty() &&
         delayed_.empty() && output_.empty();
}

std::size_t Session::memory() const {
  return input_.capacity() + waiting_.memory() + paced_.memory() + delayed_.memory() +
         hung_.memory() + output_.capacity() + control_pipe_.memory() + stream_pipe_.memory();
}

Session::Wait Session::work(Time now) {
  if (output_full()) {
    return Wait::output;
  }
  if (stream_pipe_.busy()) {
    return continue_transfer(now);
  }
  if (unplugged_ || (waiting_.empty() && !read_request(now))) {
    return Wait::input;
  }
  if (is_isochronous(waiting_.note(0).header) && paced_.byte_count() >= limits_.held_bytes) {
    return wait_behind_stream(Wait::held_room, now);
  }
  carry_out(0, now);
  return Wait::nothing;
}

bool Session::read_request(Time now) {
  starved_ = true;
  if (input_.size() < header_size) {
    return false;
  }
  const Header header = decode_header(input_.view());
  const std::size_t size = body_size(header, limits_);
  if (input_.size() < header_size + size) {
    return false;
  }
  const std::size_t answerable = paced_.count() + delayed_.count() + hung_.count();
  // There is always room to unlink each pending transfer.
  const std::size_t room = limits_.pending_transfers * (std::holds_alternative<Unlink>(header) + 1);
  enforce(waiting_.count() + stream_pipe_.busy() + answerable + 1, room, "transfers are pending");
  enforce(waiting_.byte_count() + size, limits_.waiting_bytes, "bytes of requests are waiting");
  waiting_.push({header, now}, input_.view().subspan(header_size, size));
  input_.consume(header_size + size);
  input_deadline_ = never;
  starved_ = false;
  return true;
}

Session::Wait Session::continue_transfer(Time now) {
  if (!stream_pipe_.complete()) {
    if (!stream_pipe_.step()) {
      return wait_behind_stream(Wait::picture, now);
    }
    unready_since_ = never;
  } else if (paced_.empty() && (transfer_due_ <= now || ending())) {
    answer(stream_pipe_.submit(), stream_pipe_.finish(), now);
  } else {
    paced_.push({stream_pipe_.submit(), transfer_due_}, stream_pipe_.finish());
  }
  return Wait::nothing;
}

/// The stream cannot go on, but a host's kernel must not wait long for anything else.
Session::Wait Session::wait_behind_stream(Wait cause, Time now) {
  if (unplugged_) {
    return cause;
  }
  if (read_request(now)) {
    return Wait::nothing;
  }
  const auto index = first_overtaker();
  if (!index || now < waiting_.note(*index).arrival + limits_.overtake_time) {
    return cause;
  }
  if (!std::exchange(warned_of_overtaking_, true)) {
    log::warning(
        "{}: requests are overtaking the stream because {}; this run may not repeat exactly",
        busid_of(index_),
        cause == Wait::picture ? "the scene is slow to read"
                               : "the host asks for packets too far ahead");
  }
  carry_out(*index, now);
  return Wait::nothing;
}

std::optional<std::size_t> Session::first_overtaker() const {
  return waiting_.find([](const Request& request) { return !is_isochronous(request.header); });
}

void Session::carry_out(std::size_t index, Time now) {
  const Header header = waiting_.note(index).header;
  if (const auto* unlink = std::get_if<Unlink>(&header)) {
    waiting_.erase(index);
    const auto status = cancel(unlink->target, index) ? usb::Status::unlinked : usb::Status::ok;
    std::array<std::uint8_t, header_size> reply{};
    encode_at(UnlinkReply{unlink->seqnum, status}, reply);
    output_.append(reply);
    return;
  }
  const auto& submit = std::get<Submit>(header);
  const ByteView body = waiting_.bytes(index);
  monitor_.submitted(submit, body);
  if (is_isochronous(header)) {
    const Pacer::Booking booking = pacer_.book(descriptor_count(submit), now);
    transfer_due_ = booking.due;
    stream_pipe_.begin(submit, body, booking.missed);
  } else {
    control(submit, body, now);
  }
  waiting_.erase(index);
}

void Session::control(const Submit& submit, ByteView data, Time now) {
  const usb::ControlResult result = control_pipe_.transfer(submit, data);
  if (submit.endpoint == 0 && ControlPipe::ends_stream(submit.setup)) {
    pacer_.stop();
  }
  if (result.hangs) {
    hung_.push({submit, never}, {});
  } else if (delayed_.empty() && result.delay.count() <= 0) {
    answer(submit, control_pipe_.reply(), now);
  } else {
    delayed_.push({submit, now + result.delay}, control_pipe_.reply());
  }
}

/// False if the transfer is already answered, or unknown.
bool Session::cancel(std::uint32_t seqnum, std::size_t earlier_requests) {
  const auto forget = [this](const Submit& submit) {
    monitor_.unlinked(submit);
    if (descriptor_count(submit) > 0) {
      pacer_.cancelled();
    }
  };
  for (Lane* lane : {&paced_, &delayed_, &hung_}) {
    if (const auto index = lane->find([=](const Reply& r) { return r.submit.seqnum == seqnum; })) {
      forget(lane->note(*index).submit);
      lane->erase(*index);
      return true;
    }
  }
  // Only an unlink that overtakes finds its transfer unmade.
  if (stream_pipe_.busy() && stream_pipe_.submit().seqnum == seqnum) {
    stream_pipe_.finish();
    forget(stream_pipe_.submit());
    return true;
  }
  const auto index = waiting_.find([=](const Request& request) {
    return is_isochronous(request.header) && std::get<Submit>(request.header).seqnum == seqnum;
  });
  if (!index || *index >= earlier_requests) {
    return false;
  }
  waiting_.erase(*index);
  return true;
}

void Session::release_due(Lane& lane, Time now) {
  while (!lane.empty() && !output_full() && (lane.note(0).due <= now || ending())) {
    answer(lane.note(0).submit, lane.bytes(0), now);
    lane.erase(0);
  }
}

void Session::answer(const Submit& submit, ByteView reply, Time now) {
  monitor_.completed(submit, reply);
  output_.append(reply);
  if (descriptor_count(submit) > 0) {
    pacer_.answered(now);
  }
}

}  // namespace ovcam::usbip
