#include "emulator/uvc/controls.hpp"

#include <algorithm>
#include <bit>
#include <deque>
#include <numbers>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "support/portable_math.hpp"

namespace ovcam::emulator::uvc {
namespace {

using enum Control::Kind;
using sensor::GenericSensor;
using ExposureUnits = std::chrono::duration<int, std::ratio<1, 10'000>>;

constexpr std::uint8_t terminal = Webcam::camera_terminal;
constexpr std::uint8_t processor = Webcam::processing_unit;
constexpr int manual_exposure = 1;
constexpr int aperture_priority = 8;

// clang-format off
constexpr auto control_table = std::to_array<Control>({
    {"Exposure mode", 0x70, terminal, 2, 1, 1, bitmap, 0, 0, manual_exposure | aperture_priority, aperture_priority,
     "1 is manual, and 8 automatic (aperture priority)."},
    {"Power-line frequency", 0x71, processor, 5, 10, 1, range, 0, 2, 1, 1,
     "1 makes the automatic exposure avoid the bands of 50 Hz lamps, 2 those of 60 Hz, and 0 neither."},
    {"Automatic white balance", 0x72, processor, 11, 12, 1, choice, 0, 1, 1, 1,
     "1 makes the white balance follow the light."},
    {"Exposure", 0x74, terminal, 4, 3, 4, range, 1, 2000, 1, 156,
     "In units of 100 µs, and at most one frame. 156 shows the scene as it is drawn."},
    {"Brightness", 0x78, processor, 2, 0, 2, range, -64, 64, 1, 0,
     "Is added to every pixel's luma."},
    {"Contrast", 0x7a, processor, 3, 1, 2, range, 0, 100, 1, 50,
     "Stretches luma about mid-grey, from 0 to 2 times."},
    {"Saturation", 0x7c, processor, 7, 3, 2, range, 0, 100, 1, 50,
     "Scales U and V, from 0 to 2 times."},
    {"Gain", 0x7e, processor, 4, 9, 2, range, 0, 100, 1, 0,
     "Doubles the light with every 25, on top of the automatic exposure."},
    {"White balance", 0x80, processor, 10, 6, 2, range, GenericSensor::lowest_temperature, GenericSensor::highest_temperature, 1, 6500,
     "The colour temperature, in kelvin, of the light that it takes for white."},
});
// clang-format on

constexpr const Control& control_named(std::string_view name) {
  return *std::ranges::find(control_table, name, &Control::name);
}

constexpr const Control& exposure_mode = control_named("Exposure mode");
constexpr const Control& power_line = control_named("Power-line frequency");
constexpr const Control& automatic_balance = control_named("Automatic white balance");
constexpr const Control& exposure_time = control_named("Exposure");
constexpr const Control& white_balance = control_named("White balance");

int value_in(ByteView bytes) {
  const std::uint64_t bits = little_endian(bytes);
  return bytes.size() == 2 ? static_cast<std::int16_t>(bits) : static_cast<std::int32_t>(bits);
}

Bytes bytes_of(int value, std::size_t length) {
  Bytes bytes(length);
  put_little_endian(value, bytes);
  return bytes;
}

}  // namespace

std::span<const Control> controls() {
  return control_table;
}

const Control* find_control(std::uint8_t unit, std::uint8_t selector) {
  const auto* const found = std::ranges::find_if(control_table, [=](const Control& control) {
    return control.unit == unit && control.selector == selector;
  });
  return found == control_table.end() ? nullptr : found;
}

std::uint32_t control_bits(std::uint8_t unit) {
  std::uint32_t bits = 0;
  for (const Control& control : control_table) {
    bits |= control.unit == unit ? 1U << control.bit : 0;
  }
  return bits;
}

const RegisterMap& register_map() {
  static std::deque<std::string> texts;
  static const RegisterMap map = [] {
    RegisterMap made{.chip = "uvc"};
    const auto add = [&made](int address, std::string name, int reset, std::string effect,
                             Access access = Access::read_write) {
      const auto at = static_cast<std::uint8_t>(address);
      made.registers.push_back({at,
                                texts.emplace_back(std::move(name)),
                                static_cast<std::uint8_t>(reset),
                                {{at, "VALUE", 7, 0, access}},
                                Support::choice,
                                texts.emplace_back(std::move(effect))});
    };
    for (const Control& control : control_table) {
      const std::string limits =
          control.kind == range ? fmt::format(" From {} to {}.", control.lowest, control.highest)
                                : "";
      add(control.address, std::string(control.name), control.fallback,
          std::string(control.effect) + limits);
      for (int byte = 1; std::cmp_less(byte, control.length); ++byte) {
        add(control.address + byte, fmt::format("{} byte {}", control.name, byte),
            control.fallback >> 8 * byte,
            fmt::format("Bits {} to {} of that control.", 8 * byte, 8 * byte + 7));
      }
    }
    add(error_code_address, "Request error code", 0, "Why the last class request stalled, or 0.",
        Access::read_only);
    for (const auto& [address, name] :
         {std::pair{probe_address, "Probe"}, {commit_address, "Commit"}}) {
      add(address, name, 0, "The index of its format, from 1, or 0 until it is set.");
      add(address + 1, fmt::format("{} frame", name), 0, "The index of its frame size, from 1.");
      add(address + 2, fmt::format("{} rate", name), 0, "Its frames a second.");
    }
    std::ranges::sort(made.registers, {}, &Register::address);
    return made;
  }();
  return map;
}

RequestError ControlValues::serve(const Control& control, Request request, ByteView data,
                                  Bytes& answer) {
  const auto give = [&](int number, bool supported = true) {
    answer = bytes_of(number, control.length);
    return supported ? RequestError::none : RequestError::invalid_request;
  };
  switch (request) {
    case Request::set_cur:
      return set(control, data);
    case Request::get_cur:
      for (std::size_t byte = 0; byte < control.length; ++byte) {
        answer.push_back(registers_.read(control.address + byte));
      }
      return RequestError::none;
    case Request::get_min:
      return give(control.lowest, control.kind == range);
    case Request::get_max:
      return give(control.highest, control.kind == range);
    case Request::get_res:
      return give(control.step, control.kind != choice);
    case Request::get_def:
      return give(control.fallback);
    case Request::get_info: {
      // Table 4-3: it can be read and set, an automatic mode has it, and it may change by itself.
      const bool has_mode = &control == &exposure_time || &control == &white_balance;
      answer = {static_cast<std::uint8_t>(0x03 | (is_automatic(control) ? 0x04 : 0) |
                                          (has_mode ? 0x08 : 0))};
      return RequestError::none;
    }
    default:
      return RequestError::invalid_request;
  }
}

RequestError ControlValues::set(const Control& control, ByteView data) {
  const int wanted = value_in(data);
  const bool valid = control.kind == bitmap ? std::has_single_bit(static_cast<unsigned>(wanted)) &&
                                                  (wanted & control.step) != 0
                                            : wanted >= control.lowest && wanted <= control.highest;
  if (is_automatic(control)) {
    return RequestError::wrong_state;
  }
  if (!valid) {
    return RequestError::out_of_range;
  }
  for (std::size_t byte = 0; byte < control.length; ++byte) {
    registers_.write(control.address + byte, data[byte]);
  }
  return RequestError::none;
}

/// A fault may have left any bits there.
int ControlValues::value(const Control& control) const {
  std::array<std::uint8_t, 4> bytes{};
  for (std::size_t byte = 0; byte < control.length; ++byte) {
    bytes.at(byte) = registers_.peek(control.address + byte);
  }
  const int stored = value_in(ByteView(bytes).first(control.length));
  return control.kind == bitmap ? stored : std::clamp(stored, control.lowest, control.highest);
}

bool ControlValues::is_automatic(const Control& control) const {
  return (&control == &exposure_time && value(exposure_mode) != manual_exposure) ||
         (&control == &white_balance && value(automatic_balance) != 0);
}

sensor::PictureControls ControlValues::for_sensor() const {
  constexpr std::array mains = {0, 50, 60};
  const auto factor = [this](std::string_view name) {
    return 1.0 * value(control_named(name)) / control_named(name).fallback;
  };
  const int gain = value(control_named("Gain"));
  sensor::PictureControls chosen{
      .brightness = value(control_named("Brightness")),
      .contrast = factor("Contrast"),
      .saturation = factor("Saturation"),
      .gain = gain == 0 ? 1 : portable::exp(std::numbers::ln2 * gain / 25),
      .mains = mains.at(value(power_line))};
  if (!is_automatic(exposure_time)) {
    chosen.exposure = ExposureUnits(value(exposure_time));
  }
  if (!is_automatic(white_balance)) {
    chosen.temperature = value(white_balance);
  }
  return chosen;
}

void ControlValues::follow(Duration exposure, int temperature,
                           const std::function<void(const Control&, int)>& changed) {
  const auto keep = [&](const Control& control, int chosen) {
    chosen = std::clamp(chosen, control.lowest, control.highest);
    if (is_automatic(control) && value(control) != chosen) {
      for (std::size_t byte = 0; byte < control.length; ++byte) {
        registers_.poke(control.address + byte, chosen >> 8 * byte);
      }
      changed(control, chosen);
    }
  };
  keep(exposure_time, std::chrono::round<ExposureUnits>(exposure).count());
  keep(white_balance, temperature);
}

}  // namespace ovcam::emulator::uvc
