#include "emulator/ov528/camera_module.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator::ov528 {

CameraModule::CameraModule(Board& board, const Dialect& dialect,
                           std::optional<int> first_package_id)
    : events_(board.events), chip_(board), firmware_(chip_, events_, dialect, first_package_id) {
  firmware_.sender.replies.connect([this](SerialReply& reply) { send(reply); });
  firmware_.abandons.connect([this](Abandon&) { transmitter_.abandon(now_); });
}

std::size_t CameraModule::receive(ByteView bytes, const serial::Arrival& arrival) {
  catch_up(arrival.time);
  if (!has_host_) {
    greet_host();
  }
  if (!line_.connected()) {
    ByteView left = bytes;
    take_bytes(left, arrival);
    return bytes.size() - left.size();
  }
  // A command's length at a time, so that a fault can start or end between two commands.
  const ByteView sent = bytes.first(std::min(bytes.size(), Message().size()));
  Bytes arriving(sent.begin(), sent.end());
  line_.pass({.to_host = false, .bytes = arriving});
  for (ByteView left = arriving; !left.empty();) {
    take_bytes(left, arrival);
  }
  return sent.size();
}

void CameraModule::take_bytes(ByteView& bytes, const serial::Arrival& arrival) {
  if (const std::optional<Message> message = firmware_.framer.take(bytes, arrival.time)) {
    take_command(*message, arrival);
  }
}

void CameraModule::rest(WallTime now) {
  catch_up(now);
  firmware_.rest(quiet_since(), now);
}

serial::Backlog CameraModule::transmit(WallTime now, const serial::Writer& write) {
  serial::Backlog backlog = transmitter_.send(std::max(now, now_), [&](ByteView bytes) {
    const std::size_t taken = write(bytes);
    bytes_sent_ += static_cast<std::int64_t>(taken);
    return taken;
  });
  const std::optional<Duration> due = listener_->next_due();
  backlog.deadline = std::min({backlog.deadline, firmware_.deadline(quiet_since()),
                               origin_ && due ? *origin_ + *due : never});
  return backlog;
}

void CameraModule::hang_up(WallTime now) {
  catch_up(now);
  transmitter_.clear(now_);
  firmware_.host_left();
  if (std::exchange(has_host_, false)) {
    listener_->detached();
    events_.emit(EventKind::serial, {{"event", "detach"}});
  }
}

void CameraModule::catch_up(WallTime now) {
  while (origin_ && listener_->next_due().value_or(Duration::max()) <= now - *origin_) {
    step_to(*origin_ + *listener_->next_due());
  }
  step_to(now);
}

void CameraModule::brown_out() {
  chip_.power_on();
  firmware_.power_on();
  power_cycles_.pass({});
}

void CameraModule::set_button(bool pressed) {
  chip_.set_button(pressed, now_);
  firmware_.serve_interrupts();
}

BridgeStatus CameraModule::status() const {
  BridgeStatus status = firmware_.status();
  status.streaming = status.streaming || transmitter_.holds_picture();
  status.led = chip_.led();
  status.bytes_sent = bytes_sent_;
  status.memory_used = chip_.memory_used();
  status.memory_size = PictureBuffer::capacity;
  status.fifo_used = transmitter_.size();
  status.fifo_size = std::max(serial::Transmitter::most_bytes, status.fifo_used);
  return status;
}

void CameraModule::greet_host() {
  const bool is_first = !origin_;
  if (is_first) {
    origin_ = last_command_ = now_;
  }
  has_host_ = true;
  events_.emit(EventKind::serial, {{"event", "attach"}});
  if (is_first) {
    listener_->wall_time_passed({});
  }
  listener_->attached();
  if (is_first) {
    firmware_.power_on();
  }
}

void CameraModule::step_to(WallTime time) {
  time = std::max(time, now_);
  // While the line is busy the virtual clock is ahead already, by what the firmware has sent.
  const Duration idle = time - std::max(now_, transmitter_.free_at());
  now_ = time;
  if (origin_) {
    if (chip_.serial().wiring().paced) {
      chip_.run_until(chip_.now() + idle);
    }
    listener_->wall_time_passed(now_ - *origin_);
  }
}

void CameraModule::take_command(const Message& message, const serial::Arrival& arrival) {
  const Command command = firmware_.decode(message);
  // How many of these a host sends depends on the machine's load, so they count for nothing.
  if (firmware_.is_extra_sync(command)) {
    trace("command", "extra SYNC", message);
    return;
  }
  chip_.run_until(line_used_until_ + std::ssize(message) * chip_.serial().byte_time());
  trace("command", name_of(command.id), message);
  if (!overruns(command, arrival.time)) {
    listener_->begin_turn();
    if (command.asks_for_picture() && firmware_.module_state(command, arrival).awake) {
      listener_->frame_starts(firmware_.pictures_announced());
    }
    const SerialRequest request{.command = command,
                                .camera = firmware_.module_state(command, arrival),
                                .previous = std::exchange(previous_, command.id),
                                .follows_broken_command = firmware_.framer.take_broken(),
                                .quiet = std::max<Duration>(now_ - quiet_since(), {})};
    const std::int64_t sent = firmware_.status().frames_sent;
    settle(requests_.pass(request), arrival);
    if (firmware_.status().frames_sent != sent) {
      listener_->frame_ended(firmware_.pictures_announced() - 1);
    }
    listener_->request_served();
  }
  last_command_ = arrival.time;
  line_used_until_ = chip_.now();
}

bool CameraModule::overruns(const Command& command, WallTime arrived) {
  // A picture takes milliseconds to make, so a flood of them would hold up the SYNC behind it.
  constexpr int most_pictures_at_once = 32;
  if (arrived != last_command_) {
    pictures_asked_ = 0;
  }
  const bool lost = (command.asks_for_picture() && ++pictures_asked_ > most_pictures_at_once) ||
                    (transmitter_.full() && command.id != Id::sync && !command.is_urgent_reset());
  if (lost) {
    events_.report(rule::receiver_overrun,
                   "commands are lost, since too many wait; read each reply before the next "
                   "command, or send SYNC to start afresh");
  }
  return lost;
}

void CameraModule::settle(const SerialRequest& request, const serial::Arrival& arrival) {
  switch (request.handling) {
    case SerialRequest::Handling::finds_it_asleep:
      firmware_.fall_asleep();
      [[fallthrough]];
    case SerialRequest::Handling::served:
      firmware_.execute(request.command, arrival);
      break;
    case SerialRequest::Handling::refused:
      firmware_.sender.refuse(request.code);
      break;
    case SerialRequest::Handling::misacknowledged:
      firmware_.sender.acknowledge(Id::reset);
      break;
    case SerialRequest::Handling::ignored:
      break;
  }
}

void CameraModule::send(SerialReply& reply) {
  using Kind = SerialReply::Kind;
  trace("reply", reply.name, reply.bytes);
  picture_replies_ += reply.of_picture() ? 1 : 0;
  // Only a fault's answers to SYNC can find it full.
  if (transmitter_.full() && reply.kind == Kind::frame) {
    return;
  }
  line_.pass({.of_picture = reply.of_picture(), .bytes = reply.bytes});
  const int pace = chip_.serial().wiring().paced ? 1 : 0;
  transmitter_.queue({std::move(reply.bytes), pace * reply.pause + reply.delay,
                      pace * reply.byte_time, reply.kind != Kind::frame},
                     now_);
}

void CameraModule::trace(std::string_view event, std::string_view name, ByteView bytes) const {
  constexpr std::size_t most_shown = 12;
  if (events_.wanted(EventKind::serial)) {
    const std::string shown =
        fmt::format("{:02x}", fmt::join(bytes.first(std::min(bytes.size(), most_shown)), " "));
    events_.emit(EventKind::serial,
                 {{"event", event}, {"name", name}, {"length", bytes.size()}, {"bytes", shown}});
  }
}

WallTime CameraModule::quiet_since() const {
  return std::max(last_command_, transmitter_.free_at());
}

}  // namespace ovcam::emulator::ov528
