// The values of a chip's registers, and the rules of access that its map declares.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "emulator/core/events.hpp"
#include "emulator/core/register_map.hpp"
#include "emulator/core/seam.hpp"

namespace ovcam::emulator {

struct RegisterAccess {
  std::uint8_t address;
  std::uint8_t value;
};

/// The notices that any register file gives.
[[nodiscard]] std::span<const Rule* const> register_rules();

class RegisterFile {
 public:
  RegisterFile(const RegisterMap& map, Events& events);

  void reset();

  /// An access by the driver or firmware: checked, traced, and passed through the seams.
  /// write() returns the value as it arrived, from which a chip takes its commands.
  std::uint8_t write(std::uint8_t address, std::uint8_t value);
  std::uint8_t read(std::uint8_t address) { return read_as(address, values_[address]); }
  /// A read at which the chip puts `value` on the bus in place of the register's own.
  std::uint8_t read_as(std::uint8_t address, std::uint8_t value);

  /// The chip's own view, which leaves no trace.
  [[nodiscard]] unsigned get(const BitField& field) const {
    return field.of(values_[field.address]);
  }
  [[nodiscard]] bool is_set(const BitField& field) const { return get(field) != 0; }
  void set(const BitField& field, unsigned value) {
    values_[field.address] = (values_[field.address] & ~field.mask()) | field.with(value);
  }
  [[nodiscard]] std::uint8_t peek(std::uint8_t address) const { return values_[address]; }
  void poke(std::uint8_t address, std::uint8_t value) { values_[address] = value; }

  [[nodiscard]] const RegisterMap& map() const { return map_; }

  Seam<RegisterAccess> writes;
  Seam<RegisterAccess> reads;

 private:
  const Register* find_or_report(std::uint8_t address);
  void trace(bool is_write, RegisterAccess access, const Register* entry) const;

  const RegisterMap& map_;
  Events& events_;
  std::array<std::uint8_t, 256> values_{};
};

}  // namespace ovcam::emulator
