// ovcam list: the tables that the program itself runs on, as text or JSON.
#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "emulator/board/bridges.hpp"
#include "emulator/sensor/sensor.hpp"
#include "scenario/faults/catalogue.hpp"
#include "scenes/catalogue.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

using Listing = nlohmann::ordered_json;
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
  std::string operator()(scenario::Duration time) const {
    return fmt::format("{}ms", std::chrono::duration<double, std::milli>(time).count());
  }
  std::string operator()(scenario::RegisterRef place) const {
    return fmt::format("{}{:#04x}", place.chip == scenario::Chip::sensor ? "sensor." : "",
                       place.address);
  }
  std::string operator()(const Bytes& bytes) const {
    return fmt::format("[{:#04x}]", fmt::join(bytes, ", "));
  }
};

Listing list_faults() {
  Listing faults = Listing::array();
  for (const scenario::FaultType& fault : scenario::fault_catalogue()) {
    Listing parameters = Listing::array();
    for (const scenario::Parameter& parameter : fault.parameters) {
      parameters.push_back({{"name", parameter.name}, {"summary", parameter.help}});
      if (parameter.fallback) {
        parameters.back()["default"] = std::visit(ArgumentText{}, *parameter.fallback);
      }
      if (!parameter.choices.empty()) {
        parameters.back()["choices"] = parameter.choices;
      }
    }
    faults.push_back({{"name", fault.name},
                      {"summary", fault.summary},
                      {"seam", fault.seam},
                      {"unit", fault.unit},
                      {"bridges", fault.bridges},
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
                     {"link", bridge.link == emulator::Link::usb ? "usb" : "serial"}});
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

std::string text_at(const Listing& entry, const char* key) {
  return entry.value(key, "");
}

std::string label_of(const Listing& entry) {
  return entry.contains("address")
             ? fmt::format("{:#04x} {}", entry["address"].get<int>(), text_at(entry, "name"))
             : text_at(entry, "name");
}

void print_parameters(const Listing& entry, std::size_t width) {
  for (const Listing& parameter : entry.value("parameters", Listing::array())) {
    std::string text = text_at(parameter, "summary");
    if (parameter.contains("choices")) {
      text += fmt::format(" [{}]",
                          fmt::join(parameter["choices"].get<std::vector<std::string>>(), ", "));
    }
    if (parameter.contains("default")) {
      text += fmt::format(" (default: {})", text_at(parameter, "default"));
    }
    fmt::print("  {:{}}    {}: {}\n", "", width, text_at(parameter, "name"), text);
  }
}

struct ListTopic {
  std::string_view name;
  Listing (*entries)();
  /// The text puts entries under headings of this key.
  const char* group;
};

constexpr std::array<ListTopic, 5> list_topics = {{{"scenes", list_scenes, ""},
                                                   {"faults", list_faults, "seam"},
                                                   {"cameras", list_cameras, "kind"},
                                                   {"registers", list_registers, "chip"},
                                                   {"mistakes", list_mistakes, "kind"}}};

void print_listing(const Listing& entries, const char* group) {
  std::size_t width = 0;
  std::vector<std::string> headings;
  for (const Listing& entry : entries) {
    width = std::max(width, label_of(entry).size());
    if (std::ranges::count(headings, text_at(entry, group)) == 0) {
      headings.push_back(text_at(entry, group));
    }
  }
  for (const std::string& heading : headings) {
    if (!heading.empty()) {
      fmt::print("{}{}:\n", heading == headings.front() ? "" : "\n", heading);
    }
    for (const Listing& entry : entries) {
      if (text_at(entry, group) == heading) {
        const std::string support =
            entry.contains("support") ? fmt::format("{:10}", text_at(entry, "support")) : "";
        fmt::print("  {:{}}  {}{}\n", label_of(entry), width, support, text_at(entry, "summary"));
        print_parameters(entry, width);
      }
    }
  }
}

class List final : public Command {
 public:
  std::vector<Argument> arguments() override {
    std::vector<std::string> topics;
    topics.reserve(list_topics.size());
    for (const ListTopic& topic : list_topics) {
      topics.emplace_back(topic.name);
    }
    std::vector<std::string> chips;
    for (const RegisterMap* map : register_maps()) {
      chips.emplace_back(map->chip);
    }
    return {{"WHAT", "", "What to list", store(topic_), topics, true},
            {"CHIP", "", "With registers: only this chip's", store(chip_), chips},
            {"--json", "", "Print an array of objects, each with a name", set_flag(json_)}};
  }

  int run() override {
    const ListTopic& topic = *std::ranges::find(list_topics, topic_, &ListTopic::name);
    if (!chip_.empty() && topic.entries != list_registers) {
      throw InputError(fmt::format("only `list registers` takes a chip; leave out '{}'", chip_));
    }
    Listing entries = Listing::array();
    for (Listing& entry : topic.entries()) {
      if (chip_.empty() || entry["chip"] == chip_) {
        entries.push_back(std::move(entry));
      }
    }
    if (json_) {
      fmt::print("{}\n", entries.dump(2));
    } else {
      print_listing(entries, topic.group);
    }
    return exit_good;
  }

 private:
  std::string topic_;
  std::string chip_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_list() {
  return std::make_unique<List>();
}

}  // namespace ovcam::cli
