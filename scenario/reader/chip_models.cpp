#include "scenario/reader/chip_models.hpp"

#include <map>
#include <set>

#include <fmt/format.h>

#include "support/text.hpp"

namespace ovcam::scenario::reader {
namespace {

using emulator::RegisterMap;

/// The registers and fields of a chip by their folded names.
struct NameIndex {
  struct Meaning {
    std::set<std::uint8_t> addresses;
    bool is_register = false;
    bool fills_register = true;
  };

  explicit NameIndex(const RegisterMap& map) {
    for (const emulator::Register& entry : map.registers) {
      meanings[fold(entry.name)].addresses.insert(entry.address);
      meanings[fold(entry.name)].is_register = true;
      names.push_back(entry.name);
    }
    for (const emulator::Register& entry : map.registers) {
      for (const emulator::BitField& field : entry.fields) {
        if (Meaning& meaning = meanings[fold(field.name)]; !meaning.is_register) {
          meaning.addresses.insert(entry.address);
          meaning.fills_register = field.mask() == 0xff;
          names.push_back(field.name);
        }
      }
    }
  }

  std::map<std::string, Meaning> meanings;
  Words names;
};

const NameIndex& index_of(const RegisterMap& map) {
  thread_local std::map<const RegisterMap*, NameIndex> indexes;
  return indexes.try_emplace(&map, map).first->second;
}

bool has_name(const RegisterMap* map, std::string_view name) {
  return map != nullptr && index_of(*map).meanings.contains(fold(name));
}

std::uint8_t address_by_name(const RegisterMap& map, std::string_view name, bool whole_value) {
  const NameIndex::Meaning& meaning = index_of(map).meanings.at(fold(name));
  const std::uint8_t address = *meaning.addresses.begin();
  if (meaning.addresses.size() > 1) {
    throw InputError(fmt::format("{} is in several registers, such as {} and {}; give the address",
                                 quote(name), byte_text(address),
                                 byte_text(*meaning.addresses.rbegin())));
  }
  if (whole_value && !meaning.fills_register) {
    throw InputError(fmt::format("{} is only a part of {}; give that register and its whole value",
                                 quote(name), map.find(address)->name));
  }
  return address;
}

bool looks_like_number(std::string_view text) {
  const std::string spelling = lower_case(text);
  const std::size_t hex_digits = spelling.find_first_not_of("0123456789abcdef");
  return spelling.find_first_of("+-0123456789") == 0 ||
         (spelling.size() == 2 && hex_digits == std::string::npos) ||
         (spelling.size() == 3 && hex_digits == 2 && spelling.back() == 'h');
}

std::uint8_t address_in(const RegisterMap& map, std::string_view text, const RegisterUse& use) {
  if (has_name(&map, text)) {
    return address_by_name(map, text, use.whole_value);
  }
  if (!looks_like_number(text)) {
    throw InputError(fmt::format("the {} has no register or field {}; {}", map.chip, quote(text),
                                 suggestion(text, index_of(map).names)));
  }
  const auto address = static_cast<std::uint8_t>(parse_integer(text, 0, 255));
  if (use.must_exist && map.find(address) == nullptr) {
    throw InputError(fmt::format("the {} has no register {}; see `ovcam list registers`", map.chip,
                                 byte_text(address)));
  }
  return address;
}

std::optional<faults::RegisterOwner> take_chip_prefix(std::string_view& text) {
  const std::string prefix = lower_case(text.substr(0, text.find('.') + 1));
  if (prefix != sensor_prefix && prefix != "bridge.") {
    return std::nullopt;
  }
  text.remove_prefix(prefix.size());
  return prefix == sensor_prefix ? faults::RegisterOwner::sensor : faults::RegisterOwner::bridge;
}

void require_one_model(const std::vector<ChipModels>& cameras, faults::RegisterOwner chip) {
  for (const ChipModels& one : cameras) {
    if (chip == faults::RegisterOwner::bridge ? one.bridge != cameras.front().bridge
                                              : one.sensor != cameras.front().sensor) {
      throw InputError(
          "the cameras have different chips, so only an entry with `camera` can name a register");
    }
  }
}

}  // namespace

ChipModels::ChipModels(const CameraSpec& camera)
    : bridge(emulator::find_bridge(camera.bridge)),
      sensor(bridge != nullptr ? bridge->find_sensor(camera.sensor) : nullptr) {}

Size ChipModels::scene_size() const {
  return sensor != nullptr ? sensor->array : Size{};
}

bool ChipModels::allows_usb(const Value& value) const {
  if (value && bridge != nullptr && !is_usb(*bridge)) {
    value.report(fmt::format("it needs a USB bridge, and the {} is none; remove it", bridge->name));
    return false;
  }
  return true;
}

std::optional<faults::RegisterRef> ChipModels::read_register(const Value& value,
                                                             const RegisterUse& use) const {
  const auto map_of = [&](faults::RegisterOwner chip) -> const RegisterMap* {
    if (chip == faults::RegisterOwner::sensor) {
      return sensor != nullptr ? &sensor->registers : nullptr;
    }
    return bridge != nullptr ? bridge->registers : nullptr;
  };
  const auto parse = [&](std::string_view text) -> std::optional<faults::RegisterRef> {
    text = trim(text);
    const std::optional<faults::RegisterOwner> prefix = take_chip_prefix(text);
    const faults::RegisterOwner other = use.chip == faults::RegisterOwner::bridge
                                            ? faults::RegisterOwner::sensor
                                            : faults::RegisterOwner::bridge;
    const bool only_other_has_it = map_of(use.chip) != nullptr && !looks_like_number(text) &&
                                   !has_name(map_of(use.chip), text) &&
                                   has_name(map_of(other), text);
    const faults::RegisterOwner chip = prefix.value_or(only_other_has_it ? other : use.chip);
    if (chip == other && !use.either_chip) {
      throw InputError(fmt::format("{} is the {}'s; name a register of the {}", quote(text),
                                   chip == faults::RegisterOwner::sensor ? "sensor" : "bridge",
                                   chip == faults::RegisterOwner::sensor ? "bridge" : "sensor"));
    }
    if (chip == faults::RegisterOwner::bridge && bridge != nullptr &&
        bridge->registers == nullptr) {
      throw InputError(fmt::format("the {} has no registers; remove it", bridge->name));
    }
    require_one_model(each, chip);
    if (map_of(chip) == nullptr) {
      return std::nullopt;
    }
    return faults::RegisterRef{chip, address_in(*map_of(chip), text, use)};
  };
  return value.parse(parse).value_or(std::nullopt);
}

bool is_usb(const emulator::BridgeModel& bridge) {
  return bridge.link == emulator::LinkKind::usb;
}

std::string byte_text(std::uint8_t byte) {
  return fmt::format("0x{:02x}", byte);
}

std::string register_text(faults::RegisterRef target) {
  return std::string(target.chip == faults::RegisterOwner::sensor ? sensor_prefix : "") +
         byte_text(target.address);
}

}  // namespace ovcam::scenario::reader
