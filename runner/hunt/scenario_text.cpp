#include "runner/hunt/scenario_text.hpp"

#include <cctype>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "runner/vm/reports/fields.hpp"
#include "scenario/reader/reader.hpp"
#include "support/text.hpp"

namespace ovcam::hunt {
namespace {

using OrderedJson = nlohmann::ordered_json;

OrderedJson canonical_json(const scenario::Scenario& scenario) {
  return OrderedJson::parse(scenario::write_scenario(scenario, scenario::Paths::absolute));
}

std::string yaml_text(const std::string& text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || vm::has_text("+-._", {reinterpret_cast<char*>(&letter), 1});
  };
  if (!text.empty() && std::isalnum(static_cast<unsigned char>(text.front())) != 0 &&
      std::ranges::all_of(text, is_plain) && lower_case(text) != "null") {
    return text;
  }
  std::string quoted = OrderedJson(text).dump();
  for (std::size_t at = 0; (at = quoted.find('\x7f', at)) != std::string::npos;) {
    quoted.replace(at, 1, "\\u007f");  // JSON allows a bare one, and YAML does not
  }
  return quoted;
}

/// In YAML's flow style, on one line.
std::string flow_text(const OrderedJson& value) {
  if (!value.is_structured()) {
    return value.is_string() ? yaml_text(value.get<std::string>()) : value.dump();
  }
  std::vector<std::string> items;
  for (const auto& item : value.items()) {
    items.push_back((value.is_object() ? yaml_text(item.key()) + ": " : "") +
                    flow_text(item.value()));
  }
  return value.is_object() ? fmt::format("{{{}}}", fmt::join(items, ", "))
                           : fmt::format("[{}]", fmt::join(items, ", "));
}

void remove_defaults(OrderedJson& whole, const scenario::Scenario& scenario) {
  scenario::Scenario plain;
  plain.camera.set_bridge(scenario.camera.bridge_model());
  OrderedJson defaults = canonical_json(plain);
  defaults["camera"]["bridge"] = scenario::CameraSpec().bridge;
  defaults.erase("version");
  if (whole.contains("camera")) {
    for (const auto& item : defaults["camera"].items()) {
      if (whole["camera"][item.key()] == item.value()) {
        whole["camera"].erase(item.key());
      }
    }
  }
  defaults["camera"] = OrderedJson::object();
  for (const auto& item : defaults.items()) {
    if (whole.contains(item.key()) && whole[item.key()] == item.value()) {
      whole.erase(item.key());
    }
  }
}

}  // namespace

std::string commented_scenario(const scenario::Scenario& scenario, std::string_view heading) {
  std::string text;
  for (const std::string_view line : vm::fields_of(heading, "\n")) {
    // A log may have bytes that are no text, and YAML has more line ends than one.
    std::string ascii = printable(line);
    std::ranges::replace_if(ascii, [](unsigned char letter) { return letter > '~'; }, '?');
    text += fmt::format("# {}\n", ascii);
  }
  OrderedJson whole = canonical_json(scenario);
  remove_defaults(whole, scenario);
  if (const auto limit = scenario.timeout;
      limit && (*limit % std::chrono::seconds(1)).count() == 0) {
    whole["timeout"] = fmt::format("{}s", *limit / std::chrono::seconds(1));
  }
  for (const auto& item : whole.items()) {
    if (item.key() != "timeline") {
      text += fmt::format("{}: {}\n", item.key(), flow_text(item.value()));
      continue;
    }
    text += "timeline:\n";
    for (std::size_t at = 0; at < scenario.timeline.size(); ++at) {
      if (const auto* fault = std::get_if<faults::FaultSpec>(&scenario.timeline[at].action)) {
        text += fmt::format("  # {}.\n", fault->type->summary);
      }
      text += fmt::format("  - {}\n", flow_text(item.value()[at]));
    }
  }
  return text;
}

std::optional<scenario::Scenario> as_read(const scenario::Scenario& scenario) try {
  return scenario::read_scenario_text(commented_scenario(scenario), {});
} catch (const scenario::ScenarioError&) {
  return std::nullopt;
}

}  // namespace ovcam::hunt
