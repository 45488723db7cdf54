// The JSON Schema (draft 7, which every editor knows), made from the tables that the reader uses.
// It has the manual's spellings only, so that an editor can complete them.
#include <limits>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "scenario/reader/chip_models.hpp"
#include "scenario/reader/limits.hpp"
#include "scenario/reader/reader.hpp"
#include "scenario/reader/scene_reader.hpp"

namespace ovcam::scenario {
namespace reader::schema {
namespace {

using Json = nlohmann::ordered_json;

/// A key and the schema of its value.
struct Member {
  Member(const Key& key, Json value) : name(key.name), schema(std::move(value)) {
    if (!key.help.empty()) {
      // Draft 7 ignores whatever stands beside a $ref.
      if (schema.contains("$ref")) {
        schema = {{"allOf", Json::array({schema})}};
      }
      schema["description"] = key.help;
    }
  }
  std::string name;
  Json schema;
};
using Members = std::vector<Member>;

Json one(std::string_view keyword, Json value) {
  return Json::object({{std::string(keyword), std::move(value)}});
}

Json reference(std::string_view name) {
  return one("$ref", fmt::format("#/definitions/{}", name));
}

Json any_of(const std::vector<Json>& choices) {
  return one("anyOf", choices);
}

Json of_type(std::string_view type) {
  return one("type", type);
}

Json matching(const std::string& pattern) {
  return {{"type", "string"}, {"pattern", pattern}};
}

template <class Bound>
Json ranged(std::string_view type, Bound lowest, Bound highest) {
  return {{"type", type}, {"minimum", lowest}, {"maximum", highest}};
}

/// JSON has no hexadecimal numbers, and YAML has no `5Fh`: they come as strings.
template <class Bound>
Json integer(Bound lowest, Bound highest) {
  Json schema = ranged("integer", lowest, highest);
  schema["type"] = Json::array({"integer", "string"});
  schema["pattern"] = "^(0x[0-9a-fA-F]+|[0-9a-fA-F]+h)$";
  return schema;
}

Member integer_key(const Key& key) {
  return {key, integer(key.lowest, key.highest)};
}

Member real_key(const Key& key) {
  return {key, ranged("number", key.lowest, key.highest)};
}

Json list_of(Json item, std::size_t limit) {
  return {
      {"type", Json::array({"array", "null"})}, {"items", std::move(item)}, {"maxItems", limit}};
}

Json one_or_more(const Json& item) {
  return any_of({item, {{"type", "array"}, {"items", item}, {"minItems", 1}}});
}

Json properties(const Members& members) {
  Json result = Json::object();
  for (const Member& member : members) {
    result[member.name] = member.schema;
  }
  return one("properties", result);
}

Json with(Json schema, std::string_view keyword, Json value) {
  schema[std::string(keyword)] = std::move(value);
  return schema;
}

Json map_of(const Members& members) {
  return with(with(properties(members), "type", "object"), "additionalProperties", false);
}

Json map_or_nothing(const Members& members) {
  return with(map_of(members), "type", Json::array({"object", "null"}));
}

Json filled_map_of(const Members& members) {
  return with(map_of(members), "minProperties", 1);
}

Json has(const Key& key) {
  return one("required", Json::array({key.name}));
}

Json has(const Key& key, Json value) {
  return with(with(has(key), "type", "object"), "properties", one(key.name, std::move(value)));
}

Json when(Json condition, Json consequence) {
  return {{"if", std::move(condition)}, {"then", std::move(consequence)}};
}

/// Names, each with its summary for an editor to show.
template <class Table>
Json described(const Table& table) {
  std::vector<Json> choices;
  choices.reserve(table.size());
  for (const auto& row : table) {
    choices.push_back({{"const", row.name}, {"description", row.summary}});
  }
  return any_of(choices);
}

Members placement_and(Members members) {
  for (const scenes::Property& property : scenes::properties()) {
    const Json number = ranged("number", property.lowest, property.highest);
    members.emplace_back(Key{property.name, property.summary}, number);
    if (property.number == &scenes::Placement::width) {
      members.emplace_back(key::size, number);
    }
  }
  return members;
}

Json placed(Members members) {
  const Json side = any_of({has({"width"}), has({"height"})});
  return with(map_of(placement_and(std::move(members))), "dependencies",
              one(key::size.name, one("not", side)));
}

Json layer() {
  Json keyframe = placed({{key::keyframe_at, reference("time")}});
  keyframe.update(with(has(key::keyframe_at), "minProperties", 2));
  Json schema = placed({{key::shape, one("enum", names_of(shape_choices))},
                        {key::text, reference("text")},
                        {key::picture, of_type("string")},
                        {key::color, reference("color")},
                        {key::keyframes, list_of(keyframe, scenes::max_keyframes)},
                        {key::loop, of_type("boolean")}});
  schema["dependencies"][std::string(key::picture.name)] = one("not", has(key::color));
  return with(schema, "oneOf", Json::array({has(key::shape), has(key::text), has(key::picture)}));
}

Json scene_with(std::span<const scenes::Parameter> parameters) {
  Members members = {
      {{key::source.name}, true}, {{key::stamp.name}, true}, {{key::layers.name}, true}};
  for (const scenes::Parameter& parameter : parameters) {
    const Json number =
        ranged(parameter.whole ? "integer" : "number", parameter.lowest, parameter.highest);
    const Json word = one("enum", Words(parameter.choices.begin(), parameter.choices.end()));
    members.emplace_back(Key{parameter.name, parameter.summary},
                         parameter.color != nullptr  ? reference("color")
                         : parameter.word != nullptr ? word
                                                     : number);
  }
  return map_of(members);
}

Json scene() {
  using enum scenes::FileKind;
  const Json is_pattern = one("enum", names_of(scenes::patterns()));
  std::vector<Json> rules = {when(one("not", has(key::source)),
                                  scene_with(pattern_named(scenes::Spec().pattern)->parameters)),
                             when(has(key::source, one("not", is_pattern)),
                                  any_of({scene_with(scenes::file_parameters(picture)),
                                          scene_with(scenes::file_parameters(folder)),
                                          scene_with(scenes::file_parameters(video))}))};
  for (const scenes::Pattern& pattern : scenes::patterns()) {
    rules.push_back(
        when(has(key::source, one("const", pattern.name)), scene_with(pattern.parameters)));
  }
  const Json map = properties({{key::source, reference("source")},
                               {key::stamp, of_type("boolean")},
                               {key::layers, list_of(layer(), scenes::max_layers)}});
  return any_of({reference("source"), with(with(map, "type", "object"), "allOf", rules)});
}

Json argument(const faults::Parameter& parameter) {
  switch (parameter.type) {
    case faults::ParameterType::integer:
      return integer(parameter.lowest, parameter.highest);
    case faults::ParameterType::flag:
      return of_type("boolean");
    case faults::ParameterType::duration:
      return reference("time");
    case faults::ParameterType::choice:
      return one("enum", parameter.choices);
    case faults::ParameterType::bridge_register:
    case faults::ParameterType::any_register:
      return reference("register");
    case faults::ParameterType::bytes:
      break;
  }
  return with(one_or_more(integer(0, 255)), "maxItems", parameter.highest);
}

/// The rule for entries that meet `condition`: they have no keys but `at`, `action` and `more`.
Json entry_rule(Json condition, const Key& action, Members more) {
  more.insert(more.begin(),
              {{{key::at.name}, true}, {{key::entry_camera.name}, true}, {{action.name}, true}});
  return when(std::move(condition), map_of(more));
}

Json entry() {
  const Member lasts(key::duration, reference("time"));
  std::vector<Json> rules = {
      entry_rule(has(key::scene), key::scene, {{key::fade, reference("time")}}),
      entry_rule(has(key::light), key::light, {}),
      entry_rule(has(key::clear), key::clear, {}),
  };
  for (const auto& [name, pressed] : button_choices) {
    rules.push_back(entry_rule(has(key::button, one("const", name)), key::button,
                               pressed ? Members{lasts} : Members{}));
  }
  for (const faults::FaultType& type : faults::fault_catalogue()) {
    const std::string counts = fmt::format("Ends it after this many {}", type.unit);
    Members members = {{{key::count.name, counts}, Json::object()},
                       {{key::duration.name}, true},
                       {{key::until.name}, true},
                       {{key::probability.name}, true},
                       {{key::entry_seed.name}, true}};
    for (const faults::Parameter& parameter : type.parameters) {
      members.emplace_back(Key{parameter.name, parameter.help}, argument(parameter));
    }
    rules.push_back(entry_rule(has(key::fault, one("const", type.name)), key::fault, members));
  }

  const Json event = filled_map_of({integer_key(key::frame),
                                    integer_key(key::after_frame),
                                    {key::write, reference("register")},
                                    integer_key(key::requests)});
  const Json light = filled_map_of({real_key(key::level),
                                    integer_key(key::temperature),
                                    {key::flicker, one("enum", flicker_rates)}});
  Json schema = properties({
      {key::at,
       any_of({reference("time"), one("const", attach_word), with(event, "maxProperties", 1)})},
      {key::fault, reference("fault")},
      {key::clear, any_of({reference("fault"), one("const", all_word)})},
      {key::scene, reference("scene")},
      {key::light, any_of({real_key(key::level).schema, light})},
      {key::button, one("enum", names_of(button_choices))},
      integer_key(key::count),
      lasts,
      {key::until, one("enum", names_of(until_choices))},
      {key::entry_camera, matching("^1-[1-9][0-9]*$")},
      real_key(key::probability),
      {key::entry_seed, integer(std::uint64_t{0}, std::numeric_limits<std::uint64_t>::max())},
  });
  schema.update(with(has(key::at), "type", "object"));
  schema["oneOf"] = Json::array(
      {has(key::fault), has(key::clear), has(key::scene), has(key::light), has(key::button)});
  return with(schema, "allOf", rules);
}

Json expectations() {
  Members members;
  for (const CountKey& count : count_keys()) {
    members.emplace_back(Key{count.name, count.summary}, reference("count"));
  }
  for (const FlagKey& flag : flag_keys()) {
    members.emplace_back(Key{flag.name, flag.summary}, of_type("boolean"));
  }
  for (const Key& map : {key::registers, key::sensor_registers}) {
    members.emplace_back(
        map, with(of_type("object"), "additionalProperties", integer(map.lowest, map.highest)));
  }
  const Json patterns = one_or_more(reference("text"));
  members.emplace_back(key::kernel_log,
                       filled_map_of({{key::matches, patterns}, {key::never, patterns}}));
  members.emplace_back(key::reports_errors, of_type("boolean"));
  members.emplace_back(key::recovers, of_type("boolean"));
  return map_or_nothing(members);
}

/// What only some bridges allow.
Json bridge_rule(const emulator::BridgeModel& bridge) {
  Words faults;
  for (const faults::FaultType& type : faults::fault_catalogue()) {
    if (type.applies_to(bridge.name)) {
      faults.push_back(type.name);
    }
  }
  const auto only = [](const Words& words) {
    return words.empty() ? Json(false) : one("enum", words);
  };
  Members own_keys = {{{key::sensor.name}, one("enum", names_of(bridge.sensors))}};
  for (const auto& [key, group] : bridge_keys) {
    own_keys.emplace_back(Key{key.name}, group == bridge.options);
  }
  own_keys.emplace_back(Key{key::dialect.name},
                        only({bridge.dialects.begin(), bridge.dialects.end()}));
  const Json chosen = has(key::camera, has(key::bridge, one("const", bridge.name)));
  const Json unnamed = one("not", has(key::camera, has(key::bridge, true)));
  return when(
      one("allOf",
          Json::array({one("not", has(key::cameras, of_type("array"))),
                       bridge.name == CameraSpec().bridge ? any_of({chosen, unnamed}) : chosen})),
      properties({
          {{key::camera.name}, properties(own_keys)},
          {{key::timeline.name}, one("items", properties({{{key::fault.name}, only(faults)}}))},
          {{key::exercise.name}, is_usb(bridge)},
          {{key::routines.name}, is_usb(bridge)},
          {{key::expect.name},
           properties({{{key::kernel_log.name}, is_usb(bridge)},
                       {{key::reports_errors.name}, is_usb(bridge)},
                       {{key::recovers.name}, is_usb(bridge)}})},
      }));
}

Json camera() {
  Json sensors = described(emulator::sensor::models());
  std::vector<std::string> sizes;
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    if (!bridge.sensors.front().on_sccb) {
      sensors["anyOf"].push_back(described(bridge.sensors)["anyOf"].front());
    }
  }
  std::ranges::transform(emulator::uvc::all_sizes, std::back_inserter(sizes),
                         emulator::uvc::size_text);
  return map_or_nothing({{key::bridge, described(emulator::bridges())},
                         {key::sensor, sensors},
                         integer_key(key::custom_id),
                         {key::optics, one("enum", names_of(optics_choices))},
                         {key::dialect, of_type("string")},
                         integer_key(key::first_package_id),
                         {key::latency_timer, reference("time")},
                         {key::transfer, one("enum", names_of(transfer_choices))},
                         integer_key(key::vendor),
                         integer_key(key::product),
                         {key::manufacturer, reference("text")},
                         {key::product_name, reference("text")},
                         {key::serial, reference("text")},
                         {key::formats, one_or_more(one("enum", names_of(uvc::formats)))},
                         {key::sizes, one_or_more(one("enum", sizes))},
                         {key::rates, one_or_more(one("enum", emulator::uvc::all_rates))}});
}

Json definitions() {
  return {
      {"text", one("type", Json::array({"string", "number"}))},
      {"time", with(matching(time_pattern()), "examples", Json::array({"1.5s", "200ms"}))},
      {"register",
       any_of({ranged("integer", 0, 255), matching("^((sensor|bridge)\\.)?[A-Za-z0-9][^.]*$")})},
      {"color", any_of({one("enum", names_of(scenes::named_colors())),
                        matching("^#([0-9a-fA-F]{3}){1,2}$")})},
      {"count", any_of({integer(std::int64_t{0}, max_count),
                        filled_map_of({integer_key(key::min), integer_key(key::max)})})},
      {"source", any_of({described(scenes::patterns()), with(of_type("string"), "minLength", 1)})},
      {"scene", scene()},
      {"fault", described(faults::fault_catalogue())},
      {"entry", entry()},
  };
}

Json root() {
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                 {"title", "ovcam scenario"},
                 {"$comment", "Made by `ovcam check --schema`; do not edit."}};
  schema.update(map_or_nothing({
      {key::schema, of_type("string")},
      {key::version, ranged("integer", key::version.lowest, key::version.highest)},
      {key::name, reference("text")},
      {key::seed, integer(std::uint64_t{0}, std::numeric_limits<std::uint64_t>::max())},
      {key::cameras, any_of({integer(key::cameras.lowest, key::cameras.highest),
                             {{"type", "array"},
                              {"items", one("$ref", "#/properties/camera")},
                              {"minItems", 1},
                              {"maxItems", max_cameras}}})},
      {key::timeout, reference("time")},
      {key::camera, camera()},
      {key::scene, reference("scene")},
      {key::timeline, list_of(reference("entry"), max_list_length)},
      {key::exercise, one("enum", names_of(exercise_choices))},
      {key::routines, one_or_more(described(routine_names))},
      {key::expect, expectations()},
  }));
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    schema["allOf"].push_back(bridge_rule(bridge));
  }
  return with(schema, "definitions", definitions());
}

/// Indented, but with whatever fits on a line kept on one.
std::string laid_out(const Json& json, const std::string& indent) {
  std::string text = json.dump();
  if (!json.is_structured() || indent.size() + text.size() <= 100) {
    return text;
  }
  text = json.is_object() ? "{" : "[";
  for (const auto& item : json.items()) {
    text += fmt::format("{}\n{}  {}{}", text.size() > 1 ? "," : "", indent,
                        json.is_object() ? Json(item.key()).dump() + ": " : "",
                        laid_out(item.value(), indent + "  "));
  }
  return fmt::format("{}\n{}{}", text, indent, json.is_object() ? '}' : ']');
}

}  // namespace
}  // namespace reader::schema

std::string scenario_schema() {
  return reader::schema::laid_out(reader::schema::root(), "") + "\n";
}

}  // namespace ovcam::scenario
