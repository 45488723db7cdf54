// The chip's own view of numbers that take several registers.
#pragma once

#include "emulator/core/register_file.hpp"
#include "emulator/ov528/fields.hpp"

namespace ovcam::emulator::ov528 {

/// A write to this register makes the number take effect.
[[nodiscard]] constexpr std::uint8_t lowest_byte(Wide number) {
  return number.address + number.bytes - 1;
}

[[nodiscard]] inline std::size_t peek(const RegisterFile& registers, Wide number) {
  std::size_t value = 0;
  for (int index = 0; index < number.bytes; ++index) {
    value = value << 8 | registers.peek(number.address + index);
  }
  return value;
}

inline void poke(RegisterFile& registers, Wide number, std::size_t value) {
  for (int index = 0; index < number.bytes; ++index) {
    registers.poke(lowest_byte(number) - index, value >> (8 * index));
  }
}

}  // namespace ovcam::emulator::ov528
