#include "emulator/ov528/chip.hpp"

#include <array>
#include <utility>

#include "emulator/ov528/color_converter.hpp"
#include "emulator/ov528/wide.hpp"

namespace ovcam::emulator::ov528 {

Chip::Chip(Board& board) : board_(board), registers_(register_map(), board.events) {
  power_on();
}

void Chip::write(std::uint8_t address, std::uint8_t value) {
  const bool previewing = registers_.get(field::preview) == field::preview_start;
  value = registers_.write(address, value);
  switch (address) {
    case field::discard_count.address:
      frames_to_discard_ += field::discard_enable.of(value) * field::discard_count.of(value);
      break;
    case field::jpc.address:
      if (value == field::jpeg_encode) {
        take_jpeg();
      }
      break;
    case field::preview.address:
      if (field::preview.of(value) == field::preview_start) {
        take_preview(previewing);
      }
      break;
    case lowest_byte(field::buffer_address):
      buffer_.seek(peek(registers_, field::buffer_address));
      break;
    case lowest_byte(field::buffer_data):
      buffer_.write(registers_.peek(field::buffer_data.address));
      buffer_.write(value);
      break;
    case field::output.address:
      transfer();
      break;
    case lowest_byte(field::serial_data):
      if (registers_.get(field::output) == field::output_commands) {
        serial_.send(std::array{registers_.peek(field::serial_data.address), value});
      }
      break;
    case field::suspend.address:
      control_reset();
      break;
    case field::sccb_start.address:
      board_.bus.rest_until(now());
      sccb_.run(value);
      break;
    case field::jpqta.address:
      jpeg_.select_entry();
      break;
    case field::jpqtw.address:
      jpeg_.store_entry(value);
      break;
    default:
      drive_pins();
  }
}

void Chip::write(const BitField& bits, unsigned value) {
  write(bits.address, (registers_.peek(bits.address) & ~bits.mask()) | bits.with(value));
}

void Chip::write(Wide number, std::size_t value) {
  for (int index = 0; index < number.bytes; ++index) {
    write(number.address + index, value >> (8 * (number.bytes - 1 - index)));
  }
}

std::uint8_t Chip::read(std::uint8_t address) {
  const std::uint8_t value = registers_.read(address);
  if (address == field::int0s) {
    registers_.poke(address, 0);
  }
  return value;
}

std::size_t Chip::read(Wide number) {
  std::size_t value = 0;
  for (int index = 0; index < number.bytes; ++index) {
    value = value << 8 | read(number.address + index);
  }
  return value;
}

bool Chip::interrupting() const {
  return (registers_.peek(field::int0s) & ~registers_.get(field::int0m)) != 0;
}

void Chip::power_on() {
  registers_.reset();
  registers_.set(field::button, button_down_ ? 1 : 0);
  jpeg_.reset();
  buffer_.reset();
  reset_logic();
  if (std::exchange(suspended_, false)) {
    board_.bus.suspend(false);
  }
  drive_pins();
}

void Chip::set_button(bool pressed, WallTime now) {
  const bool bounce =
      last_press_ && now - *last_press_ < std::chrono::milliseconds(registers_.get(field::sbd));
  if (pressed && !button_down_ && !bounce) {
    last_press_ = now;
    registers_.set(field::button_pressed, 1);
  }
  button_down_ = pressed;
  registers_.set(field::button, pressed ? 1 : 0);
}

bool Chip::led() const {
  return (registers_.get(field::gpio1r) & field::led_pin) != 0;
}

void Chip::run_until(Duration time) {
  if (time <= now()) {
    return;
  }
  board_.clock.advance(time - now());
  if (suspended_) {
    camera_.restart(now());
  } else {
    camera_.run_until(now());
  }
}

void Chip::reset_logic() {
  registers_.set(field::preview, 0);
  registers_.poke(field::int0s, 0);
  serial_.clear_counters();
  frames_to_discard_ = 0;
}

void Chip::control_reset() {
  if (!registers_.is_set(field::system_running)) {
    power_on();
    return;
  }
  if (!registers_.is_set(field::logic_running)) {
    reset_logic();
  }
  if (const bool suspend = registers_.is_set(field::suspend); suspend != suspended_) {
    suspended_ = suspend;
    board_.bus.rest_until(now());
    board_.bus.suspend(suspend);
  }
}

void Chip::drive_pins() {
  // Only some pins of each port are bonded out.
  for (const auto& [port, bonded] : {std::pair{field::gpio0r, 0xca}, {field::gpio1r, 0x0f}}) {
    const unsigned inputs = registers_.peek(port.address + 1);
    registers_.set(port, (inputs | registers_.peek(port.address + 2)) & bonded);
  }
  const unsigned pins = registers_.get(field::gpio1r);
  if ((pins & field::sensor_reset_pin) != 0) {
    board_.sensor.reset();
  }
  board_.sensor.set_power_down((pins & field::sensor_power_down_pin) != 0);
  constexpr unsigned undivided = 0x80;
  const unsigned divider = registers_.get(field::cdiv);
  board_.sensor.set_clock_divisor(divider == undivided ? 1 : (divider + 1) / 2);
}

std::optional<CameraInterface::Frame> Chip::capture() {
  const std::int64_t discarded = std::exchange(frames_to_discard_, 0);
  auto frame = suspended_ ? std::nullopt : camera_.capture(now(), discarded, picture_number_);
  if (frame) {
    registers_.set(field::image_started, 1);
    ready_at_ = frame->start + frame->period;
  }
  return frame;
}

void Chip::take_preview(bool running) {
  if (const auto frame = capture()) {
    convert_colors(registers_, frame->picture, buffer_.selected());
    if (running) {
      // The datasheet's rates leave no time to wait for a frame: it came during the last transfer.
      ready_at_ = frame->start - frame->period;
    }
  }
}

void Chip::take_jpeg() {
  const auto frame = capture();
  if (!frame) {
    return;
  }
  Bytes& memory = buffer_.selected();
  const bool fits = jpeg_.encode(frame->picture, memory);
  if (fits) {
    jpegs.pass({&memory});
  }
  registers_.set(fits ? field::encoded : field::overflowed, 1);
  poke(registers_, field::jpeg_size, memory.size() / 4);
}

void Chip::transfer() {
  if (registers_.get(field::output) == field::output_preview) {
    serial_.send(buffer_.read(2 * peek(registers_, field::transfer_size)));
  } else if (registers_.get(field::output) == field::output_jpeg) {
    serial_.send(buffer_.read(std::min(peek(registers_, field::send_limit), JpegEngine::capacity)));
  }
}

}  // namespace ovcam::emulator::ov528
