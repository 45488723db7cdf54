// A chip's registers as constant data. The chip, the trace, `ovcam list` and the manual share it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace ovcam::emulator {

enum class Access : std::uint8_t {
  read_write,
  read_only,   // only the chip changes it
  write_only,  // kept, but the datasheet promises no value on a read
  command,     // acts when written and is not kept; may share bits with a read-only field
  reserved,    // kept, with no documented meaning
};

struct BitField {
  std::uint8_t address;
  std::string_view name;
  std::uint8_t high;
  std::uint8_t low;
  Access access = Access::read_write;

  [[nodiscard]] constexpr std::uint8_t mask() const {
    return static_cast<std::uint8_t>(((2U << (high - low)) - 1) << low);
  }
  /// The field's value within a value of its register.
  [[nodiscard]] constexpr unsigned of(std::uint8_t byte) const { return (byte & mask()) >> low; }
  /// A value of the register in which the field is `value` and all else 0.
  [[nodiscard]] constexpr std::uint8_t with(unsigned value) const {
    return static_cast<std::uint8_t>((value << low) & mask());
  }
};

/// How far the emulator follows a register.
enum class Support : std::uint8_t {
  modelled,
  stored,  // kept and read back, with no effect
  choice,  // it has an effect that no source documents, so we decided it
};

struct Register {
  std::uint8_t address;
  std::string_view name;
  std::uint8_t reset;
  /// Bits in no field are undefined: they read as 0, and writing 1 to them gives a notice.
  std::vector<BitField> fields;
  Support support;
  /// What it does here; for a stored register, why nothing.
  std::string_view effect;
  /// A table takes this many consecutive addresses.
  int count = 1;
};

struct RegisterMap {
  /// The chip's name in scenarios and traces, such as "ov511+".
  std::string_view chip;
  std::vector<Register> registers;

  /// Null for an address with no register.
  [[nodiscard]] const Register* find(std::uint8_t address) const {
    for (const Register& entry : registers) {
      if (address >= entry.address && address < entry.address + entry.count) {
        return &entry;
      }
    }
    return nullptr;
  }
};

}  // namespace ovcam::emulator
