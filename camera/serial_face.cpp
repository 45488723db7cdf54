#include "camera/serial_face.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::camera {

namespace ov528 = emulator::ov528;
using serial::WallTime;

SerialFace::SerialFace(ov528::Module& module, emulator::Events& events, Stage& stage,
                       std::mutex& mutex)
    : module_(module), events_(events), stage_(stage), mutex_(mutex) {
  firmware_.sender.replies.connect([this](ov528::Reply& reply) { send(reply); });
  firmware_.abandons.connect([this](ov528::Abandon&) { transmitter_.abandon(now_); });
  firmware_.pictures.connect([this](const serial::SentPicture& picture) {
    for (const auto& watcher : watchers_) {
      watcher(picture);
    }
  });
}

void SerialFace::connect(const serial::Wiring& wiring) {
  const std::scoped_lock lock(mutex_);
  chip_.serial().connect(wiring);
}

std::size_t SerialFace::receive(ByteView bytes, const serial::Arrival& arrival) {
  const std::scoped_lock lock(mutex_);
  catch_up(arrival.time);
  if (!has_host_) {
    greet_host();
  }
  ByteView left = bytes;
  if (const std::optional<ov528::Frame> frame = firmware_.framer.take(left, arrival.time)) {
    take_command(*frame, arrival);
  }
  return bytes.size() - left.size();
}

void SerialFace::rest(WallTime now) {
  const std::scoped_lock lock(mutex_);
  catch_up(now);
  firmware_.rest(quiet_since(), now);
}

serial::Outlook SerialFace::transmit(WallTime now, const serial::Writer& write) {
  const std::scoped_lock lock(mutex_);
  serial::Outlook outlook = transmitter_.send(std::max(now, now_), [&](ByteView bytes) {
    const std::size_t taken = write(bytes);
    bytes_sent_ += static_cast<std::int64_t>(taken);
    return taken;
  });
  const std::optional<Duration> due = stage_.next_due();
  outlook.deadline = std::min({outlook.deadline, firmware_.deadline(quiet_since()),
                               origin_ && due ? *origin_ + *due : serial::never});
  return outlook;
}

void SerialFace::flush(WallTime now) {
  const std::scoped_lock lock(mutex_);
  transmitter_.drop_overdue(now);
}

void SerialFace::hang_up(WallTime now) {
  const std::scoped_lock lock(mutex_);
  catch_up(now);
  transmitter_.clear(now_);
  firmware_.host_left();
  if (std::exchange(has_host_, false)) {
    stage_.detached();
    events_.emit(emulator::EventKind::serial, {{"event", "detach"}});
  }
}

void SerialFace::catch_up(WallTime now) {
  while (origin_ && stage_.next_due().value_or(Duration::max()) <= now - *origin_) {
    step_to(*origin_ + *stage_.next_due());
  }
  step_to(now);
}

void SerialFace::watch_pictures(std::function<void(const serial::SentPicture&)> listener) {
  watchers_.push_back(std::move(listener));
}

emulator::BridgeStatus SerialFace::status() const {
  emulator::BridgeStatus status = module_.status();
  status.streaming = status.streaming || transmitter_.holds_picture();
  status.bytes_sent = bytes_sent_;
  status.fifo_used = transmitter_.size();
  status.fifo_size = std::max(serial::Transmitter::most_bytes, status.fifo_used);
  return status;
}

scenario::Tally SerialFace::tally() const {
  scenario::Tally tally = tally_;
  tally.frames_sent = module_.status().frames_sent;
  return tally;
}

void SerialFace::greet_host() {
  const bool is_first = !origin_;
  if (is_first) {
    origin_ = last_command_ = now_;
  }
  has_host_ = true;
  ++tally_.attaches;
  events_.emit(emulator::EventKind::serial, {{"event", "attach"}});
  stage_.attached(now_ - *origin_);
  if (is_first) {
    firmware_.power_on();
  }
}

void SerialFace::step_to(WallTime time) {
  time = std::max(time, now_);
  // While the line is busy the virtual clock is ahead already, by what the firmware has sent.
  const Duration idle = time - std::max(now_, transmitter_.free_at());
  module_.wall_time = now_ = time;
  if (origin_) {
    if (chip_.serial().wiring().paced) {
      chip_.run_until(chip_.now() + idle);
    }
    stage_.time_passed(now_ - *origin_);
  }
}

void SerialFace::take_command(const ov528::Frame& frame, const serial::Arrival& arrival) {
  const ov528::Command command = firmware_.decode(frame);
  // How many of these a host sends depends on the machine's load, so they count for nothing.
  if (firmware_.is_extra_sync(command)) {
    trace("command", "extra SYNC", frame);
    return;
  }
  chip_.run_until(line_used_until_ + std::ssize(frame) * chip_.serial().byte_time());
  trace("command", name_of(command.id), frame);
  if (!overruns(command, arrival.time)) {
    stage_.begin_turn();
    if (command.asks_for_picture() && firmware_.situation(command, arrival).awake) {
      stage_.frame_starts(firmware_.pictures_announced());
    }
    faults::SerialRequest request{.command = command,
                                  .camera = firmware_.situation(command, arrival),
                                  .previous = std::exchange(previous_, command.id),
                                  .follows_broken_command = firmware_.framer.take_broken(),
                                  .quiet = std::max<Duration>(now_ - quiet_since(), {})};
    requests_.pass(request);
    settle(request, arrival);
    ++tally_.control_transfers;
    stage_.request_served();
  }
  last_command_ = arrival.time;
  line_used_until_ = chip_.now();
}

bool SerialFace::overruns(const ov528::Command& command, WallTime arrived) {
  // A picture takes milliseconds to make, so a flood of them would hold up the SYNC behind it.
  constexpr int most_pictures_at_once = 32;
  if (arrived != last_command_) {
    pictures_asked_ = 0;
  }
  const bool lost =
      (command.asks_for_picture() && ++pictures_asked_ > most_pictures_at_once) ||
      (transmitter_.full() && command.id != ov528::Id::sync && !command.is_urgent_reset());
  if (lost) {
    events_.report(ov528::rule::receiver_overrun,
                   "commands are lost, since too many wait; read each reply before the next "
                   "command, or send SYNC to start afresh");
  }
  return lost;
}

void SerialFace::settle(const faults::SerialRequest& request, const serial::Arrival& arrival) {
  switch (request.fate) {
    case faults::SerialRequest::Fate::finds_it_asleep:
      firmware_.fall_asleep();
      [[fallthrough]];
    case faults::SerialRequest::Fate::served:
      firmware_.execute(request.command, arrival);
      break;
    case faults::SerialRequest::Fate::refused:
      firmware_.sender.refuse(request.code);
      break;
    case faults::SerialRequest::Fate::misacknowledged:
      firmware_.sender.acknowledge(ov528::Id::reset);
      break;
    case faults::SerialRequest::Fate::ignored:
      break;
  }
}

void SerialFace::send(ov528::Reply& reply) {
  using Kind = ov528::Reply::Kind;
  replies_.pass(reply);
  trace("reply", reply.name, reply.bytes);
  if (reply.kind == Kind::package || reply.kind == Kind::raw) {
    ++tally_.stream_transfers;
  }
  // Only a fault's answers to SYNC can find it full.
  if (transmitter_.full() && reply.kind == Kind::frame) {
    return;
  }
  const int pace = chip_.serial().wiring().paced ? 1 : 0;
  transmitter_.queue({std::move(reply.bytes), pace * reply.pause, pace * reply.byte_time,
                      reply.kind != Kind::frame},
                     now_);
}

void SerialFace::trace(std::string_view event, std::string_view name, ByteView bytes) const {
  constexpr std::size_t most_shown = 12;
  if (events_.wanted(emulator::EventKind::serial)) {
    const std::string shown =
        fmt::format("{:02x}", fmt::join(bytes.first(std::min(bytes.size(), most_shown)), " "));
    events_.emit(emulator::EventKind::serial,
                 {{"event", event}, {"name", name}, {"length", bytes.size()}, {"bytes", shown}});
  }
}

WallTime SerialFace::quiet_since() const {
  return std::max(last_command_, transmitter_.free_at());
}

}  // namespace ovcam::camera
