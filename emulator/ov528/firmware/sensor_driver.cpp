#include "emulator/ov528/firmware/sensor_driver.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "emulator/ov528/firmware/commands.hpp"
#include "emulator/sensor/fields.hpp"

namespace ovcam::emulator::ov528 {
namespace {

namespace control = sensor::field;

constexpr std::array<std::uint8_t, 2> sensor_ids = {0x42, 0xc0};
constexpr std::uint8_t manufacturer_address = 0x1c;
constexpr int omnivision = 0x7fa2;

}  // namespace

Size SensorDriver::prepare() {
  if (model_ == nullptr) {
    start();
  }
  set_band_filter();
  set_levels();
  set_exposure();
  return model_->array;
}

void SensorDriver::set_window(bool quarter, Size margin) {
  const int columns = margin.width / model_->window.pixels_per_column;
  const int rows = margin.height / 2;
  set(control::quarter, quarter ? 1 : 0);
  set(control::column_start, usual(control::column_start) + columns);
  set(control::column_end, usual(control::column_end) - columns);
  set(control::row_start, usual(control::row_start) + rows);
  set(control::row_end, usual(control::row_end) - rows);
}

void SensorDriver::start() {
  const sensor::Model& model = identify();
  for (const Register& entry : model.registers.registers) {
    shadow_.at(entry.address) = entry.reset;
  }
  for (const auto [address, value] : model.calibration) {
    write(address, value);
  }
  set(control::eight_bit, 1);
  usual_ = shadow_;
  exposure_ = normal;
  model_ = &model;
}

const sensor::Model& SensorDriver::identify() {
  const bool answered = std::ranges::any_of(sensor_ids, [this](std::uint8_t id) {
    id_ = id;
    return cycle(std::array{control::soft_reset.address, control::soft_reset.with(1)}).has_value();
  });
  if (!answered) {
    fail("no sensor answers on SCCB");
  }
  int manufacturer = read(manufacturer_address) << 8;
  manufacturer |= read(manufacturer_address + 1);
  const unsigned version = control::version.of(read(control::version.address));
  for (const sensor::Model& model : sensor::models()) {
    if (manufacturer == omnivision && model.id == id_ &&
        control::version.of(model.registers.find(control::version.address)->reset) == version) {
      return model;
    }
  }
  fail(fmt::format("the sensor is unknown: its manufacturer ID is {:#06x} and its version {}",
                   manufacturer, version));
}

void SensorDriver::set_band_filter() {
  if (setup.mains == 0) {
    return;
  }
  const int adjustment =
      setup.mains == 50 ? model_->adjustment_for_50hz : model_->adjustment_for_60hz;
  set(control::rate_low, adjustment);
  set(control::adjust_rate, adjustment != 0 ? 1 : 0);
  set(control::band_filter, 1);
}

void SensorDriver::set_levels() {
  const auto set_level = [&](const BitField& bits, int level, int middle, int step) {
    set(bits, level == normal ? usual(bits) : middle + step * (level - normal));
  };
  if (model_->contrast_by_gamma) {
    set_level(control::y_gamma, setup.contrast, usual(control::y_gamma), 16);
  } else {
    if (setup.contrast != normal) {
      usual_.at(control::contrast.address) = 0x80;  // its reset value is neutral only unwritten
    }
    set_level(control::contrast, setup.contrast, 0x80, 0x30);
  }
  set(control::auto_level, setup.brightness == normal ? usual(control::auto_level) : 0);
  set_level(control::brightness, setup.brightness, 0x80, 0x30);
}

void SensorDriver::set_exposure() {
  // The sensor has no target to move, so its loops stop, and half a stop is a step from there.
  constexpr std::array<unsigned, 5> sixteenths = {8, 11, 16, 16, 16};
  constexpr std::array<unsigned, 5> more_gain = {0, 0, 0, 0x06, 0x10};
  if (setup.exposure == exposure_) {
    return;
  }
  std::uint8_t& time = usual_.at(control::exposure.address);
  std::uint8_t& gain = usual_.at(control::gain.address);
  if (exposure_ == normal) {
    time = read(control::exposure.address);
    gain = control::gain.of(read(control::gain.address));
  }
  set(control::auto_adjust, 0);
  write(control::exposure.address, time * sixteenths.at(setup.exposure) / 16);
  write(control::gain.address, std::min(gain + more_gain.at(setup.exposure), 0x3fU));
  set(control::auto_adjust, setup.exposure == normal ? 1 : 0);
  exposure_ = setup.exposure;
}

void SensorDriver::set(const BitField& bits, unsigned value) {
  const std::uint8_t before = shadow_.at(bits.address);
  if (bits.of(before) != value) {
    write(bits.address, (before & ~bits.mask()) | bits.with(value));
  }
}

void SensorDriver::write(std::uint8_t address, std::uint8_t value) {
  if (!cycle(std::array{address, value})) {
    fail(fmt::format("the sensor does not take a write to register {:#04x}", address));
  }
  shadow_.at(address) = value;
}

std::uint8_t SensorDriver::read(std::uint8_t address) {
  const std::optional<std::uint8_t> value = cycle(std::array{address}) ? cycle({}) : std::nullopt;
  if (!value) {
    fail(fmt::format("the sensor does not answer a read of register {:#04x}", address));
  }
  return *value;
}

std::optional<std::uint8_t> SensorDriver::cycle(ByteView bytes) {
  constexpr int tries = 3;
  for (int attempt = 0; attempt < tries; ++attempt) {
    order(field::sccb_start);
    const bool heard =
        write_phase(bytes.empty() ? id_ | sccb::read_bit : id_) &&
        std::ranges::all_of(bytes, [this](std::uint8_t byte) { return write_phase(byte); });
    std::uint8_t value = 0;
    if (heard && bytes.empty()) {
      order(field::sccb_read_byte);
      value = chip_.read(field::sccr);
    }
    order(field::sccb_stop);
    if (heard) {
      return value;
    }
  }
  return std::nullopt;
}

bool SensorDriver::write_phase(std::uint8_t byte) {
  chip_.write(field::sccw, byte);
  order(field::sccb_write_byte);
  if (chip_.read(field::sccb_busy) != 0) {
    return false;
  }
  order(field::sccb_read_bit);
  return (chip_.read(field::sccr) & 1) == 0;
}

void SensorDriver::fail(std::string reason) {
  forget();
  throw NakError{.code = Nak::register_timeout, .reason = std::move(reason)};
}

}  // namespace ovcam::emulator::ov528
