// The parallel I/O port (datasheet, 2.2.9 and 5.4), with a small memory on its six address lines.
#pragma once

#include <array>
#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "emulator/ov511/fields.hpp"

namespace ovcam::emulator::ov511 {

class Pio {
 public:
  explicit Pio(RegisterFile& registers) : registers_(registers) {}

  /// Follows each write of the control register.
  void run_cycle() {
    if (!registers_.is_set(field::enpio)) {
      return;
    }
    std::uint8_t& cell = memory_.at(registers_.get(field::padd));
    if (registers_.is_set(field::piorw)) {
      cell = registers_.peek(field::pdata.address);
    } else {
      registers_.set(field::pdata, cell);
    }
  }

  /// The memory is outside the chip: only the loss of power clears it.
  void power_on() { memory_.fill(0); }

 private:
  RegisterFile& registers_;
  std::array<std::uint8_t, 64> memory_{};
};

}  // namespace ovcam::emulator::ov511
