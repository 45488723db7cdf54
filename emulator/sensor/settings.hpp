// The registers as a field found them at its VSYNC.
#pragma once

#include <array>
#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/sensor/models.hpp"

namespace ovcam::emulator::sensor {

class Settings {
 public:
  /// The model's calibration.
  explicit Settings(const Model& model) : model_(&model) {
    for (const Register& entry : model.registers.registers) {
      values_[entry.address] = entry.reset;
    }
    for (const auto [address, value] : model.calibration) {
      values_[address] = value;
    }
    clear_inert_fields();
  }

  Settings(const Model& model, const RegisterFile& registers) : model_(&model) {
    for (std::size_t address = 0; address < values_.size(); ++address) {
      values_[address] = registers.peek(address);
    }
    clear_inert_fields();
  }

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] int get(const BitField& field) const { return field.of(values_[field.address]); }
  [[nodiscard]] bool is_set(const BitField& field) const { return get(field) != 0; }
  void set(const BitField& field, unsigned value) {
    values_[field.address] = (values_[field.address] & ~field.mask()) | field.with(value);
  }

  /// Where a control stands: -1 at 0, 0 within `neutral`, and 1 at its highest value.
  [[nodiscard]] double deflection(const BitField& field, NeutralRange neutral = {}) const {
    const double value = get(field);
    if (value < neutral.low) {
      return value / neutral.low - 1;
    }
    return value > neutral.high ? (value - neutral.high) / (field.of(0xff) - neutral.high) : 0;
  }

 private:
  void clear_inert_fields() {
    for (const BitField& field : model_->inert) {
      set(field, 0);
    }
  }

  const Model* model_;
  std::array<std::uint8_t, 256> values_{};
};

}  // namespace ovcam::emulator::sensor
