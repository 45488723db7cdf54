#include "emulator/sensor/sensor.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "emulator/sensor/field.hpp"
#include "emulator/sensor/fields.hpp"
#include "emulator/sensor/formatter.hpp"
#include "emulator/sensor/rules.hpp"
#include "emulator/sensor/sub_address.hpp"

namespace ovcam::emulator::sensor {

struct Sensor::Blocks {
  Blocks(const Model& chip, Events& stream) : model(chip), events(stream) {}

  [[nodiscard]] Settings settings() const {
    Settings now(model, registers);
    if (!state.contrast_written) {
      now.set(field::contrast, NeutralRange{}.high);
    }
    return now;
  }

  const Model& model;
  Events& events;
  const Settings calibration{model};
  RegisterFile registers{model.registers, events};

  /// All that a reset forgets, besides the registers.
  struct State {
    SubAddress sub_address;
    FieldSelector selector;
    AutoControl auto_control;
    SettingsCheck check;
    /// Of the scene when it was last filmed, and of the field before in its light.
    Reading scene_reading;
    Reading reading;
    bool contrast_written = false;
  } state;

  bool powered_down = false;
  int clock_divisor = 1;
  std::uint64_t fields_begun = 0;
  std::optional<Field> current;
  Formatter formatter;
};

Sensor::Sensor(const Model& model, const Options& options, View& view, Events& events)
    : ImageSensor(model, options, view), blocks_(std::make_unique<Blocks>(model, events)) {}

Sensor::~Sensor() = default;

bool Sensor::select(std::uint8_t id) {
  Blocks& self = *blocks_;
  const int own_id = self.model.id + 4 * options().chip_select.value_or(0);
  if ((id & ~sccb::read_bit) != own_id || self.powered_down) {
    return false;
  }
  const bool reading = (id & sccb::read_bit) != 0;
  const SubAddress::State state = self.state.sub_address.state();
  if (reading && state != SubAddress::State::set) {
    const bool never = state == SubAddress::State::never_set;
    self.events.report(
        never ? rule::read_without_sub_address : rule::read_after_multi_byte,
        fmt::format("a read cycle reached the {} {}; first name the register in a 2-phase write "
                    "cycle",
                    self.model.name,
                    never ? "with no sub-address set since its reset"
                          : "after a multi-byte cycle had moved its sub-address"));
  }
  self.state.sub_address.begin_cycle(reading);
  return true;
}

void Sensor::receive(std::uint8_t byte) {
  Blocks& self = *blocks_;
  if (self.state.sub_address.take(byte)) {
    return;
  }
  const std::uint8_t address = self.state.sub_address.next();
  const std::uint8_t before = self.registers.peek(address);
  const std::uint8_t value = self.registers.write(address, byte);
  if (is_automatic(self.settings(), address)) {
    self.registers.poke(address, before);
    self.events.report(
        rule::write_under_auto,
        fmt::format("an automatic loop sets {} register 0x{:02x} ({}), so the write "
                    "has no effect; first clear bit 0 of register 0x13",
                    self.model.name, address, self.model.registers.find(address)->name));
  } else if (address == field::contrast.address) {
    self.state.contrast_written = true;
  } else if (address == field::soft_reset.address && field::soft_reset.of(value) != 0) {
    reset();
  }
}

std::uint8_t Sensor::send() {
  return blocks_->registers.read(blocks_->state.sub_address.next());
}

void Sensor::miss_ninth_bit() {
  blocks_->registers.set(field::ninth_bit_seen, 0);
}

FieldTiming Sensor::begin_field(Duration time) {
  Blocks& self = *blocks_;
  Blocks::State& state = self.state;
  const Settings settings = self.settings();
  const Scan scan(settings, self.clock_divisor);
  self.current.reset();
  if (!self.powered_down) {
    state.check.check(settings, scan, self.events);
  }
  if (self.powered_down || settings.is_set(field::external_sync)) {
    return sync.pass({.period = scan.period, .line_period = scan.row_period(), .vsync = false});
  }

  state.auto_control.step(settings, self.calibration, scan, state.reading);
  const Exposure exposure = state.auto_control.exposure(settings, self.calibration, scan);
  state.auto_control.commit(exposure, settings, self.calibration, scan, self.registers);
  state.reading = state.scene_reading.lit_by(view().light);

  const FieldSelector::FieldChoice choice = state.selector.next(settings, scan);
  if (choice.single_frame_done) {
    self.registers.set(field::single_frame, 0);
  }
  FieldTiming timing = scan.timing(settings, choice.odd);
  if (!choice.shown) {
    timing.window = {};
  } else if (timing.window.width > 0) {
    self.current = {self.fields_begun, time, settings, scan, timing, exposure, view().light};
  }
  ++self.fields_begun;
  return sync.pass(timing);
}

const Picture& Sensor::read_out(std::uint32_t frame_number) {
  Blocks& self = *blocks_;
  if (!self.current) {
    static const Picture nothing;
    return nothing;
  }
  const Field& now = *self.current;
  const Picture* scene = scene_at(now.time);
  if (options().optics == Optics::realistic) {
    self.state.scene_reading = scene != nullptr ? meter(*scene, now.settings) : Reading{.level = 0};
    self.state.reading = self.state.scene_reading.lit_by(now.light);
  }

  filming.pass({frame_number, scene, now.light, std::chrono::round<Duration>(now.exposure.time),
                options().stamp});
  now.film(scene, self.calibration, options(), begin_picture());
  return self.formatter.format(finish_picture(frame_number), now.settings, now.scan, now.timing);
}

void Sensor::reset() {
  blocks_->registers.reset();
  blocks_->state = {};
}

void Sensor::set_power_down(bool powered_down) {
  blocks_->powered_down = powered_down;
}

void Sensor::set_clock_divisor(int divisor) {
  blocks_->clock_divisor = std::clamp(divisor, 1, 1024);
}

RegisterFile& Sensor::registers() {
  return blocks_->registers;
}

Status Sensor::status() const {
  const Blocks& self = *blocks_;
  const Settings settings = self.settings();
  const Scan scan(settings, self.clock_divisor);
  const Exposure exposure = self.state.auto_control.exposure(settings, self.calibration, scan);
  const bool runs =
      !self.powered_down && !settings.is_set(field::external_sync) && scan.window.width > 0;
  return {runs ? FieldSelector::share_shown(settings, scan) / Seconds{scan.period}.count() : 0,
          scan.window,
          scan.interlaced,
          std::chrono::round<Duration>(exposure.time),
          exposure.gain,
          exposure.sensitivity()};
}

}  // namespace ovcam::emulator::sensor
