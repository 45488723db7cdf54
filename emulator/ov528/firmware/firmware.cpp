#include "emulator/ov528/firmware/firmware.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator::ov528 {
namespace {

constexpr std::uint8_t running = field::logic_running.with(1) | field::system_running.with(1);

void require(bool holds, std::string_view otherwise, Nak code = Nak::parameter) {
  if (!holds) {
    throw NakError{code, &rule::bad_parameter, std::string(otherwise)};
  }
}

}  // namespace

Firmware::Firmware(Chip& chip, Events& events, const Dialect& dialect,
                   std::optional<int> first_package_id)
    : framer(chip, events),
      sender(chip),
      chip_(chip),
      events_(events),
      dialect_(dialect),
      first_package_id_(first_package_id.value_or(dialect.first_package_id)) {}

void Firmware::power_on() {
  abandons.pass({});
  baud_.forget();
  const bool host_knows = state_ == State::awaiting_sync;
  restart();
  state_ = host_knows ? State::awaiting_sync : State::dozed_off;
}

Command Firmware::decode(const Message& frame) {
  const std::uint8_t address = frame[1] & dialect_.address_bits;
  sender.set_address(address);
  return {static_cast<Id>(frame[1] ^ address), address, frame[2], frame[3], frame[4], frame[5]};
}

bool Firmware::is_extra_sync(const Command& command) const {
  return command.id == Id::sync && state_ == State::just_answered;
}

ModuleState Firmware::module_state(const Command& command, const serial::Arrival& arrival) const {
  return {.awake = awake(),
          .handshake_open = handshake_open(),
          // A host may have changed its rate by the time that Set Baudrate is read.
          .wrong_rate = !baud_.hears(arrival.baud) && command.id != Id::set_baudrate,
          .since_handshake = arrival.time - synchronized_at_,
          .package = package_requested(command)};
}

void Firmware::execute(const Command& command, const serial::Arrival& arrival) {
  if (command.id == Id::sync) {
    synchronize(arrival);
    return;
  }
  if (!awake()) {
    ignore(command);
    return;
  }
  if (handshake_open() && command.id != Id::ack) {
    events_.report(rule::handshake_unfinished,
                   "the camera's SYNC got no ACK, after which some modules swallow a command; "
                   "send aa 0e 0d 00 00 00");
  }
  state_ = State::ready;
  const std::optional<int> package = package_requested(command);
  // A host awaits no reply to its other ACKs, so it may have changed its rate since.
  if (package || (command.id != Id::ack && command.id != Id::set_baudrate)) {
    baud_.check(arrival.baud);
  }
  try {
    if (package) {
      send_package(*package);
    } else if (command.id != Id::ack || command.p1 == 0) {
      end_transfer();
      dispatch(command);
    }
  } catch (const NakError& refusal) {
    refuse(command, refusal);
  }
}

void Firmware::rest(WallTime quiet_since, WallTime now) {
  if (now >= framer.deadline()) {
    framer.give_up();
  }
  if (state_ == State::just_answered) {
    repeats_until_ = std::min(repeats_until_, now + std::chrono::milliseconds(100));
    state_ = now >= repeats_until_ ? State::handshaking : state_;
  }
  if (now >= bedtime(quiet_since)) {
    fall_asleep();
  }
}

WallTime Firmware::deadline(WallTime quiet_since) const {
  return std::min({framer.deadline(), bedtime(quiet_since),
                   state_ == State::just_answered ? repeats_until_ : never});
}

WallTime Firmware::bedtime(WallTime quiet_since) const {
  const bool sleeps = awake() && settings_.sleeps_after.count() > 0;
  return sleeps ? quiet_since + settings_.sleeps_after : never;
}

void Firmware::fall_asleep() {
  suspend(State::dozed_off);
}

void Firmware::host_left() {
  framer.give_up();
  baud_.host_left();
  state_ = state_ == State::just_answered ? State::handshaking : state_;
}

BridgeStatus Firmware::status() const {
  BridgeStatus status = status_;
  status.streaming = transfer_.has_value();
  return status;
}

void Firmware::restart() {
  state_ = State::awaiting_sync;
  settings_ = {.sleeps_after = dialect_.sleeps_after};
  snapshot_.reset();
  transfer_.reset();
  sender.reset();
  chip_.write(field::int0m, ~field::button_pressed.mask());
  imaging_.start();
}

void Firmware::synchronize(const serial::Arrival& arrival) {
  if (chip_.registers().is_set(field::suspend)) {
    chip_.write(field::suspend.address, running);
    chip_.write(field::gpio1w, 0);
  }
  abandons.pass({});
  end_transfer();
  imaging_.stop_preview();
  baud_.detect(arrival.baud);
  sender.answer_sync();
  if (!awake()) {
    synchronized_at_ = arrival.time;
  }
  state_ = State::just_answered;
  repeats_until_ = never;
}

void Firmware::ignore(const Command& command) {
  if (command.id != Id::ack) {
    events_.report(
        state_ == State::dozed_off ? rule::command_while_asleep : rule::command_before_sync,
        "{} is ignored, since the camera sleeps; repeat SYNC until it answers",
        name_of(command.id));
  }
}

void Firmware::dispatch(const Command& command) {
  struct CommandHandler {
    Id id;
    void (Firmware::*run)(const Command&);
    bool in_every_dialect = true;
  };
  static constexpr auto handlers = std::to_array<CommandHandler>({
      {Id::initial, &Firmware::initial},
      {Id::get_picture, &Firmware::get_picture},
      {Id::snapshot, &Firmware::snapshot},
      {Id::set_package_size, &Firmware::set_package_size},
      {Id::set_baudrate, &Firmware::set_baudrate},
      {Id::reset, &Firmware::reset},
      {Id::power_off, &Firmware::power_off, false},
      {Id::light, &Firmware::set_light, false},
      {Id::levels, &Firmware::set_levels, false},
      {Id::sleep, &Firmware::set_sleep, false},
  });
  if (command.id == Id::ack || command.id == Id::nak) {
    return;
  }
  const auto* handler = std::ranges::find(handlers, command.id, &CommandHandler::id);
  if (handler == handlers.end() ||
      (!handler->in_every_dialect &&
       std::ranges::count(dialect_.optional_commands, command.id) == 0)) {
    throw NakError{command.id == Id::data ? Nak::unexpected_command : Nak::unknown_id,
                   &rule::unknown_command,
                   fmt::format("the {} takes no command {:02x}; leave it out, or see --dialect",
                               dialect_.name, static_cast<int>(command.id))};
  }
  (this->*handler->run)(command);
}

void Firmware::refuse(const Command& command, const NakError& refusal) {
  const std::string_view name = command.id == Id::ack ? "a request" : name_of(command.id);
  if (refusal.rule != nullptr) {
    events_.report(*refusal.rule, "NAK {:02x} to {}: {}", static_cast<int>(refusal.code), name,
                   refusal.reason);
  } else {
    events_.emit(EventKind::serial,
                 {{"event", "failure"}, {"name", name}, {"reason", refusal.reason}});
  }
  sender.refuse(refusal.code);
}

void Firmware::suspend(State state) {
  end_transfer();
  imaging_.stop_preview();
  chip_.write(field::gpio1w, field::sensor_power_down_pin);
  chip_.write(field::suspend.address, running | field::suspend.with(1));
  state_ = state;
  events_.emit(EventKind::serial, {{"event", "sleep"}});
}

void Firmware::set_package_size(const Command& command) {
  const std::size_t size = command.p3 << 8 | command.p2;
  require(command.p1 == 0x08, "its first parameter must be 08");
  require(size > package_overhead && size <= 512, "give a size from 7 to 512", Nak::package_size);
  settings_.package_size = size;
  sender.acknowledge(command.id);
}

void Firmware::set_baudrate(const Command& command) {
  sender.acknowledge(command.id);
  baud_.set_dividers(command.p1, command.p2);
}

void Firmware::reset(const Command& command) {
  require(command.p1 <= 1, "its type is 00 for everything, or 01 for the state machines");
  if (command.is_urgent_reset()) {
    abandons.pass({});
  }
  sender.acknowledge(command.id);
  if (command.p1 == 0) {
    chip_.write(field::system_running.address, field::logic_running.with(1));
    if (dialect_.reset_clears_rate) {
      baud_.forget();
    }
    baud_.host_left();
    restart();
  } else {
    imaging_.stop_preview();
    chip_.write(field::logic_running.address, field::system_running.with(1));
    chip_.write(field::logic_running.address, running);
  }
}

void Firmware::power_off(const Command& command) {
  sender.acknowledge(command.id);
  suspend(State::awaiting_sync);
}

void Firmware::set_light(const Command& command) {
  require(command.p1 <= 1, "its type is 00 for 50 Hz, or 01 for 60 Hz");
  imaging_.sensor.setup.mains = command.p1 == 0 ? 50 : 60;
  imaging_.sensor.prepare();
  sender.acknowledge(command.id);
}

void Firmware::set_levels(const Command& command) {
  require(std::max({command.p1, command.p2, command.p3}) <= 4, "give three levels from 00 to 04");
  SensorDriver::SensorSetup& setup = imaging_.sensor.setup;
  setup = {setup.mains, command.p1, command.p2, command.p3};
  imaging_.sensor.prepare();
  sender.acknowledge(command.id);
}

void Firmware::set_sleep(const Command& command) {
  settings_.sleeps_after = std::chrono::seconds(command.p1);
  sender.acknowledge(command.id);
}

}  // namespace ovcam::emulator::ov528
