#include "emulator/core/register_file.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace ovcam::emulator {
namespace {

constexpr Rule unknown_register{"unknown-register", EventKind::notice,
                                "An access to an address with no register."};
constexpr Rule reserved_bits{"reserved-bits", EventKind::notice,
                             "A write sets undefined bits, or changes reserved ones."};
constexpr Rule read_only_register{"read-only-register", EventKind::notice,
                                  "A write to a register that can only be read."};
constexpr Rule write_only_register{"write-only-register", EventKind::notice,
                                   "A read of a register that can only be written."};

std::uint8_t bits_with(const Register& entry, std::initializer_list<Access> accesses) {
  std::uint8_t bits = 0;
  for (const BitField& field : entry.fields) {
    if (std::ranges::find(accesses, field.access) != accesses.end()) {
      bits |= field.mask();
    }
  }
  return bits;
}

std::string describe(const RegisterMap& map, const Register& entry, std::uint8_t address) {
  return fmt::format("{} register 0x{:02x} ({})", map.chip, address, entry.name);
}

}  // namespace

std::span<const Rule* const> register_rules() {
  static constexpr std::array rules = {&unknown_register, &reserved_bits, &read_only_register,
                                       &write_only_register};
  return rules;
}

RegisterFile::RegisterFile(const RegisterMap& map, Events& events) : map_(map), events_(events) {
  reset();
}

void RegisterFile::reset() {
  values_.fill(0);
  for (const Register& entry : map_.registers) {
    std::fill_n(values_.begin() + entry.address, entry.count, entry.reset);
  }
}

std::uint8_t RegisterFile::write(std::uint8_t address, std::uint8_t value) {
  using enum Access;
  const Register* entry = find_or_report(address);
  trace(true, {address, value}, entry);
  const std::uint8_t arrived = writes.pass({address, value}).value;
  if (entry == nullptr) {
    return arrived;
  }
  const std::uint8_t kept = bits_with(*entry, {read_write, write_only, reserved});
  const std::uint8_t defined = kept | bits_with(*entry, {read_only, command});
  const unsigned odd_bits =
      (value & ~defined) | ((value ^ entry->reset) & bits_with(*entry, {reserved}));
  if (defined == bits_with(*entry, {read_only}) && bits_with(*entry, {command}) == 0) {
    events_.report(read_only_register, fmt::format("{} is read-only, so the write has no effect",
                                                   describe(map_, *entry, address)));
  } else if (odd_bits != 0) {
    events_.report(reserved_bits,
                   fmt::format("bits 0x{:02x} of {} are reserved; leave them as after reset",
                               odd_bits, describe(map_, *entry, address)));
  }
  values_[address] = (values_[address] & ~kept) | (arrived & kept);
  return arrived;
}

std::uint8_t RegisterFile::read_as(std::uint8_t address, std::uint8_t value) {
  using enum Access;
  const Register* entry = find_or_report(address);
  if (entry != nullptr && bits_with(*entry, {read_write, read_only, reserved}) == 0) {
    events_.report(write_only_register,
                   fmt::format("{} is write-only; keep a copy of what you wrote",
                               describe(map_, *entry, address)));
  }
  const RegisterAccess access = reads.pass({address, value});
  trace(false, access, entry);
  return access.value;
}

const Register* RegisterFile::find_or_report(std::uint8_t address) {
  const Register* entry = map_.find(address);
  if (entry == nullptr) {
    events_.report(unknown_register,
                   fmt::format("the {} has no register 0x{:02x}; see `ovcam list registers`",
                               map_.chip, address));
  }
  return entry;
}

void RegisterFile::trace(bool is_write, RegisterAccess access, const Register* entry) const {
  if (!events_.wanted(EventKind::register_access)) {
    return;
  }
  std::array<Detail, 8> fields;
  std::size_t count = 0;
  if (entry != nullptr) {
    const Access other_direction = is_write ? Access::read_only : Access::command;
    for (const BitField& field : entry->fields) {
      if (field.access != other_direction && field.access != Access::reserved) {
        fields.at(count++) = {field.name, field.of(access.value)};
      }
    }
  }
  events_.emit(EventKind::register_access, {{"chip", map_.chip},
                                            {"access", is_write ? "write" : "read"},
                                            {"address", Hex{access.address}},
                                            {"name", entry != nullptr ? entry->name : "unknown"},
                                            {"value", Hex{access.value}},
                                            {"fields", DetailGroup{fields.data(), count}}});
}

}  // namespace ovcam::emulator
