#include "emulator/sensor/models.hpp"

#include <algorithm>
#include <array>

#include "emulator/sensor/fields.hpp"
#include "emulator/sensor/ov7610_registers.hpp"

namespace ovcam::emulator::sensor {
namespace {

Register& row_of(Model& model, std::uint8_t address) {
  return *std::ranges::find(model.registers.registers, address, &Register::address);
}

void set_resets(Model& model, std::initializer_list<RegisterAccess> resets) {
  for (const auto [address, value] : resets) {
    row_of(model, address).reset = value;
  }
}

void store_only(Model& model, std::uint8_t address, std::string_view why) {
  Register& row = row_of(model, address);
  row.support = Support::stored;
  row.effect = why;
}

void add_row(Model& model, Register row) {
  auto& rows = model.registers.registers;
  const auto place = std::ranges::upper_bound(rows, row.address, {}, &Register::address);
  rows.insert(place, std::move(row));
}

void add_undocumented(Model& model, std::uint8_t first, std::uint8_t last) {
  add_row(model, {first,
                  "Undocumented",
                  0x00,
                  {{first, "VALUE", 7, 0}},
                  Support::stored,
                  "Drivers write it, but no source says what it does.",
                  last - first + 1});
}

Model renamed(Model model, std::string_view name, std::string_view summary) {
  model.name = model.registers.chip = name;
  model.summary = summary;
  return model;
}

Model ov7610() {
  // clang-format off
  return renamed({.array = {640, 480}, .id = 0x42, .registers = {{}, ov7610_registers()},
                  .calibration = {{0x15, 0x01}, {0x20, 0x1c}, {0x24, 0x10}, {0x25, 0x8a},
                                  {0x26, 0xa2}, {0x27, 0xc2}, {0x28, 0x24}, {0x2a, 0x04},
                                  {0x2d, 0x93}}},
                 "ov7610", "640x480 colour sensor");
  // clang-format on
}

Model ov7110() {
  Model model =
      renamed(ov7610(), "ov7110", "640x480 monochrome sensor: the OV7610 without filters");
  model.color = false;
  for (const BitField& control : {field::blue_balance, field::red_balance, field::saturation,
                                  field::blue_bias, field::red_bias}) {
    store_only(model, control.address, "The array sees no colour.");
  }
  return model;
}

/// A sensor known only from its drivers. What they do not show is taken from the OV7610.
Model relative_of_ov7610(std::string_view name, std::string_view summary) {
  constexpr std::array shown_by_drivers = {0x11, 0x17, 0x18, 0x19, 0x1a, 0x1c, 0x1d};
  constexpr std::array<std::string_view, 8> unknown_bits = {"UNKNOWN0", "UNKNOWN1", "UNKNOWN2",
                                                            "UNKNOWN3", "UNKNOWN4", "UNKNOWN5",
                                                            "UNKNOWN6", "UNKNOWN7"};
  Model model = renamed(ov7610(), name, summary);
  model.has_datasheet = false;
  for (Register& row : model.registers.registers) {
    if (row.support == Support::modelled &&
        std::ranges::count(shown_by_drivers, row.address) == 0) {
      row.support = Support::choice;
    }
    // What the OV7610 reserves may have a use here, so writing it is worth no notice.
    for (BitField& bits : row.fields) {
      if (bits.access == Access::reserved) {
        bits.access = Access::read_write;
        bits.name = bits.mask() == 0xff ? "VALUE" : unknown_bits.at(bits.low);
      }
    }
  }
  // Drivers set these in many ways and all get a good picture, so a guess could only spoil it.
  model.inert = {field::gamma, field::aperture, field::delay_uv, field::adc_reference};
  for (const auto& [address, effect] : std::initializer_list<std::pair<int, std::string_view>>{
           {0x0e, "Doubles the gain, and limits the colours that S-AWB meters."},
           {0x14,
            "Quarter size, VSYNC in odd fields only, and HREF around the blanking. No source gives "
            "this sensor's gamma curve."},
           {0x20,
            "Lines with 80 black pixels, averages in the last pixels, sharpness, and AWB's "
            "metering and speed. No source gives this sensor's aperture correction."},
           {0x26, "The order of the bits."},
           {0x2a, "Enables the frame-rate adjustment and holds its top bits."}}) {
    row_of(model, address).effect = effect;
  }
  store_only(model, 0x34, "No source says what it does in this sensor.");
  return model;
}

Model ov7620() {
  Model model = relative_of_ov7610("ov7620", "640x480 colour sensor, successor to the OV7610");
  set_resets(model, {{0x15, 0x01}, {0x17, 0x2f}, {0x18, 0xcf}, {0x1b, 0x00}, {0x29, 0x00}});
  model.calibration = {{0x24, 0x3a}, {0x25, 0x60}, {0x27, 0xea}, {0x28, 0x22}, {0x2d, 0x91}};
  model.window.first_column = 0x2f;

  model.saturation = {0x7f, 0xc0};
  row_of(model, 0x03).effect =
      "Scales U and V from 0 to 2 times. 7F to C0 leave them: Linux uses both as its default.";
  model.contrast_by_gamma = true;
  store_only(model, 0x05, "Drivers set this sensor's contrast in register 64.");
  add_undocumented(model, 0x60, 0x63);
  add_row(model, {0x64,
                  "Y Gamma",
                  0x57,
                  {field::y_gamma, field::y_gamma_enable},
                  Support::choice,
                  "When enabled, scales Y from 0.5 to 1.5 times; 57 leaves it."});
  add_undocumented(model, 0x65, 0x7c);
  return model;
}

Model ov7620ae() {
  Model model = renamed(ov7620(), "ov7620ae", "640x480 colour sensor: a revision of the OV7620");
  set_resets(model, {{0x29, 0x01}});
  return model;
}

Model ov6620() {
  Model model = relative_of_ov7610("ov6620", "352x288 colour sensor, progressive only");
  model.array = {352, 288};
  model.id = 0xc0;
  model.can_interlace = false;
  // clang-format off
  set_resets(model, {{0x10, 0xff}, {0x15, 0x01}, {0x18, 0xea}, {0x1a, 0x96}, {0x1b, 0x00},
                     {0x24, 0x2e}, {0x25, 0x7c}, {0x27, 0x82}, {0x29, 0x01}});
  // clang-format on
  model.calibration = {};
  model.window = {.column_count = 0x100, .pixels_per_column = 2, .overshoot = 2};
  model.adjustment_for_50hz = 0x5e;
  model.adjustment_for_60hz = 0xa8;

  model.saturation = {0x60, 0x80};
  row_of(model, 0x03).effect =
      "Scales U and V from 0 to 2 times. 60 to 80 leave them: Linux uses 60 and 7F as its default.";
  add_undocumented(model, 0x39, 0x5c);
  return model;
}

}  // namespace

std::span<const Model> models() {
  static const std::array table = {ov7610(), ov7110(), ov7620(), ov7620ae(), ov6620()};
  return table;
}

const Model* find_model(std::string_view name) {
  const auto found = std::ranges::find(models(), name, &Model::name);
  return found == models().end() ? nullptr : &*found;
}

}  // namespace ovcam::emulator::sensor
