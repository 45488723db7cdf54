#include "control/listing.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "emulator/board/bridges.hpp"
#include "emulator/sensor/sensor.hpp"
#include "faults/catalogue.hpp"
#include "scenes/catalogue.hpp"

namespace ovcam::listing {
namespace {

using emulator::RegisterMap;

Listing list_scenes() {
  Listing scenes = Listing::array();
  for (const scenes::Pattern& pattern : scenes::patterns()) {
    Listing parameters = Listing::array();
    for (const scenes::Parameter& parameter : pattern.parameters) {
      parameters.push_back({{"name", parameter.name}, {"summary", parameter.summary}});
      if (!parameter.default_value.empty()) {
        parameters.back()["default"] = parameter.default_value;
      }
    }
    scenes.push_back(
        {{"name", pattern.name}, {"summary", pattern.summary}, {"parameters", parameters}});
  }
  return scenes;
}

/// As a scenario would write it.
struct ArgumentText {
  std::string operator()(const auto& plain) const { return fmt::to_string(plain); }
  std::string operator()(faults::Duration time) const {
    return fmt::format("{}ms", std::chrono::duration<double, std::milli>(time).count());
  }
  std::string operator()(faults::RegisterRef place) const {
    return fmt::format("{}{:#04x}", place.chip == faults::RegisterOwner::sensor ? "sensor." : "",
                       place.address);
  }
  std::string operator()(const Bytes& bytes) const {
    return fmt::format("[{:#04x}]", fmt::join(bytes, ", "));
  }
};

Listing list_faults() {
  constexpr std::array types = {"integer",         "flag",     "time", "choice",
                                "bridge-register", "register", "bytes"};
  constexpr std::array time_bases = {"stream", "wall", "as-at-start"};
  Listing faults = Listing::array();
  for (const faults::FaultType& fault : faults::fault_catalogue()) {
    Listing parameters = Listing::array();
    for (const faults::Parameter& parameter : fault.parameters) {
      parameters.push_back({{"name", parameter.name},
                            {"summary", parameter.help},
                            {"type", types.at(static_cast<std::size_t>(parameter.type))}});
      if (parameter.type == faults::ParameterType::integer) {
        parameters.back()["min"] = parameter.lowest;
        parameters.back()["max"] = parameter.highest;
      }
      if (parameter.fallback) {
        parameters.back()["default"] = std::visit(ArgumentText{}, *parameter.fallback);
      }
      if (!parameter.choices.empty()) {
        parameters.back()["choices"] = parameter.choices;
      }
      if (parameter.highest > 0) {
        const char* unit = parameter.type == faults::ParameterType::duration ? "ms"
                           : parameter.type == faults::ParameterType::bytes  ? " bytes"
                                                                             : "";
        parameters.back()["range"] =
            fmt::format("{} to {}{}", parameter.lowest, parameter.highest, unit);
      }
    }
    faults.push_back({{"name", fault.name},
                      {"summary", fault.summary},
                      {"seam", fault.seam},
                      {"unit", fault.unit},
                      {"time_base", time_bases.at(static_cast<std::size_t>(fault.time_base))},
                      {"default_count", fault.default_count},
                      {"bridges", fault.bridges()},
                      {"parameters", parameters}});
  }
  return faults;
}

Listing list_cameras() {
  Listing chips = Listing::array();
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    chips.push_back({{"name", bridge.name},
                     {"kind", "bridge"},
                     {"summary", bridge.summary},
                     {"link", link_name(bridge.link)}});
    if (!bridge.dialects.empty()) {
      chips.back()["parameters"] = Listing::array(
          {{{"name", "dialect"},
            {"summary", "The module whose protocol it speaks"},
            {"default", bridge.dialects.front()},
            {"choices", std::vector(bridge.dialects.begin(), bridge.dialects.end())}}});
    }
  }
  for (const emulator::sensor::Model& model : emulator::sensor::models()) {
    chips.push_back({{"name", model.name},
                     {"kind", "sensor"},
                     {"summary", model.summary},
                     {"width", model.array.width},
                     {"height", model.array.height},
                     {"sccb_id", model.id}});
  }
  return chips;
}

Listing list_registers() {
  constexpr std::array accesses = {"read-write", "read-only", "write-only", "command", "reserved"};
  constexpr std::array supports = {"modelled", "stored", "choice"};
  Listing registers = Listing::array();
  for (const RegisterMap* map : register_maps()) {
    for (const emulator::Register& entry : map->registers) {
      Listing fields = Listing::array();
      for (const emulator::BitField& field : entry.fields) {
        fields.push_back({{"name", field.name},
                          {"high", field.high},
                          {"low", field.low},
                          {"access", accesses.at(static_cast<std::size_t>(field.access))}});
      }
      registers.push_back({{"name", entry.name},
                           {"chip", map->chip},
                           {"address", entry.address},
                           {"count", entry.count},
                           {"reset", entry.reset},
                           {"support", supports.at(static_cast<std::size_t>(entry.support))},
                           {"summary", entry.effect},
                           {"fields", fields}});
    }
  }
  return registers;
}

Listing list_mistakes() {
  Listing rules = Listing::array();
  const auto add = [&rules](std::string_view chip, std::span<const emulator::Rule* const> own) {
    for (const auto table : {own, emulator::register_rules()}) {
      for (const emulator::Rule* rule : table) {
        auto entry = std::find_if(rules.begin(), rules.end(), [rule](const Listing& known) {
          return known["name"] == rule->name;
        });
        if (entry == rules.end()) {
          rules.push_back(
              {{"name", rule->name}, {"kind", name_of(rule->kind)}, {"summary", rule->summary}});
          entry = std::prev(rules.end());
        }
        Listing& chips = (*entry)["chips"];
        if (chips.empty() || chips.back() != chip) {
          chips.push_back(chip);
        }
      }
    }
  };
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    add(bridge.name, bridge.rules);
  }
  for (const emulator::sensor::Model& model : emulator::sensor::models()) {
    add(model.name, emulator::sensor::sensor_rules());
  }
  return rules;
}

}  // namespace

std::span<const Topic> topics() {
  static constexpr std::array<Topic, 5> all = {{{"scenes", list_scenes, ""},
                                                {"faults", list_faults, "seam"},
                                                {"cameras", list_cameras, "kind"},
                                                {"registers", list_registers, "chip"},
                                                {"mistakes", list_mistakes, "kind"}}};
  return all;
}

std::vector<const RegisterMap*> register_maps() {
  std::vector<const RegisterMap*> maps;
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    if (bridge.registers != nullptr) {
      maps.push_back(bridge.registers);
    }
  }
  for (const emulator::sensor::Model& model : emulator::sensor::models()) {
    maps.push_back(&model.registers);
  }
  return maps;
}

}  // namespace ovcam::listing
