#include "scenario/reader/timeline_reader.hpp"

#include <map>

#include <fmt/format.h>

#include "scenario/reader/limits.hpp"
#include "support/text.hpp"

namespace ovcam::scenario::reader {
namespace {

constexpr Duration any_time_above_zero{1};

template <class Variant, class Alternative>
std::optional<Variant> as(const std::optional<Alternative>& value) {
  return value ? std::optional<Variant>(*value) : std::nullopt;
}

/// Whether it is text that starts with a letter.
bool is_word(const Value& value) {
  return value.is(Node::Kind::scalar) &&
         lower_case(value.node().text).find_first_of("abcdefghijklmnopqrstuvwxyz") == 0;
}

std::optional<int> read_flicker(const Value& value) {
  return value.parse([](std::string_view text) {
    for (const int rate : flicker_rates) {
      if (trim(text) == std::to_string(rate)) {
        return rate;
      }
    }
    throw InputError(fmt::format("{} is no mains frequency; give 50, 60 or 0", quote(text)));
  });
}

std::optional<int> read_bus_id(const Value& value, int cameras) {
  return value.parse([cameras](std::string_view text) {
    for (int index = 0; index < cameras; ++index) {
      if (trim(text) == usb::busid_of(index)) {
        return index;
      }
    }
    throw InputError(
        fmt::format("no camera has the bus ID {}; the last is {}, and `cameras` adds more",
                    quote(text), usb::busid_of(cameras - 1)));
  });
}

LightChange read_light(const Value& value) {
  if (!value.is(Node::Kind::map)) {
    return {.level = value.real(0, LightChange::max_level)};
  }
  if (value.node().children.empty()) {
    value.report("it changes nothing; give level, temperature or flicker");
  }
  Fields fields(value, "the light");
  LightChange light;
  light.level = fields.take(key::level).real();
  light.temperature = fields.take(key::temperature).integer();
  light.flicker = read_flicker(fields.take(key::flicker));
  fields.finish();
  return light;
}

ButtonChange read_button(const Value& value, Fields& fields) {
  const auto* choice = value.row(button_choices);
  const bool pressed = choice == nullptr || choice->meaning;
  if (!pressed) {
    fields.forbid(key::duration, "only a press lasts for a time; remove it");
  }
  return {pressed, fields.take(key::duration).time(any_time_above_zero)};
}

std::optional<Clear> read_clear(const Value& value) {
  Words names = names_of(faults::fault_catalogue());
  names.push_back(all_word);
  const std::optional<std::size_t> index = value.word(names);
  return index ? std::optional(Clear{faults::find_fault(names[*index])}) : std::nullopt;
}

Bytes read_bytes(const Value& value, const faults::Parameter& parameter) {
  Bytes bytes;
  const std::vector<Value> items = value.one_or_more(parameter.highest);
  for (const Value& item : items) {
    bytes.push_back(
        item.parse([](std::string_view text) { return parse_integer(text, 0, 255); }).value_or(0));
  }
  if (!items.empty() && std::ssize(items) < parameter.lowest) {
    value.report(fmt::format("give {} to {} bytes", parameter.lowest, parameter.highest));
  }
  return bytes;
}

/// For an entry whose action is unknown: lets pass every key that some action takes.
void excuse_action_keys(Fields& fields) {
  for (const Key& any :
       {key::fade, key::count, key::duration, key::until, key::probability, key::entry_seed}) {
    fields.excuse(any.name);
  }
  for (const faults::FaultType& type : faults::fault_catalogue()) {
    for (const faults::Parameter& parameter : type.parameters) {
      fields.excuse(parameter.name);
    }
  }
}

/// Finds each `clear` that can have nothing to end.
class ClearCheck {
 public:
  void note_start(const faults::FaultType* type, const std::optional<Trigger>& at) {
    for (const faults::FaultType* ended_by : {type, all}) {
      const auto [earliest, is_new] = earliest_.emplace(ended_by, time_of(at, Duration::min()));
      earliest->second = std::min(earliest->second, time_of(at, Duration::min()));
    }
  }
  void note_clear(const faults::FaultType* type, const std::optional<Trigger>& at,
                  const Value& value) {
    clears_.push_back({type, time_of(at, Duration::max()), value});
  }

  void report() const {
    for (const auto& [type, time, value] : clears_) {
      const std::string what = type == all ? "a fault" : quote(type->name);
      const auto earliest = earliest_.find(type);
      if (earliest == earliest_.end()) {
        value.report(fmt::format("no entry starts {}; add one, or remove this entry", what));
      } else if (time < earliest->second) {
        value.report(fmt::format("no entry starts {} before {}; make this entry later", what,
                                 time_text(earliest->second)));
      }
    }
  }

 private:
  struct Noted {
    const faults::FaultType* type;
    Duration time;
    Value value;
  };
  static constexpr const faults::FaultType* all = nullptr;

  static Duration time_of(const std::optional<Trigger>& at, Duration if_unknown) {
    return at && std::holds_alternative<AtTime>(*at) ? std::get<AtTime>(*at).time : if_unknown;
  }

  std::map<const faults::FaultType*, Duration> earliest_;
  std::vector<Noted> clears_;
};

}  // namespace

std::vector<Entry> TimelineReader::read_timeline(const Value& list, int cameras) {
  const std::vector<Value> items = list.items(max_list_length);
  std::vector<Entry> timeline;
  timeline.reserve(items.size());
  ClearCheck clears;
  bool all_known = true;
  for (const Value& item : items) {
    Fields fields(item, "a timeline entry");
    const Value trigger = fields.take_one_of({key::at});
    const std::optional<int> camera = read_bus_id(fields.take(key::entry_camera), cameras);
    TimelineReader own(camera && !chips_.each.empty() ? chips_.each.at(*camera) : chips_, scenes_);
    const std::optional<Trigger> at = own.read_trigger(trigger);
    auto [action, named] = own.read_action(fields);
    if (!action) {
      all_known = false;
      continue;
    }
    if (const auto* fault = std::get_if<faults::FaultSpec>(&*action)) {
      clears.note_start(fault->type, at);
    } else if (const auto* clear = std::get_if<Clear>(&*action)) {
      clears.note_clear(clear->type, at, named);
    }
    timeline.push_back({at.value_or(AtAttach{}), std::move(*action),
                        item.input().line_of(item.node().place), camera});
  }
  // An entry that could not be read may be the one that starts the fault.
  if (all_known) {
    clears.report();
  }
  return timeline;
}

LiveEntry TimelineReader::read_live_entry(const Value& value) {
  Fields fields(value, "a timeline entry");
  const std::optional<Trigger> at = read_trigger(fields.take(key::at));
  return {at, read_action(fields).action.value_or(Clear{})};
}

std::optional<Trigger> TimelineReader::read_trigger(const Value& value) const {
  if (is_word(value)) {
    if (!same_word(value.node().text, attach_word)) {
      value.report(
          fmt::format("unknown trigger {}; give '{}', a time such as 2s, {{frame: N}}, "
                      "{{after_frame: N}}, {{write: REGISTER}} or {{requests: N}}",
                      quote(value.node().text), attach_word));
    }
    return AtAttach{};
  }
  if (!value.is(Node::Kind::map)) {
    const std::optional<Duration> time = value.time();
    return time ? std::optional<Trigger>(AtTime{*time}) : std::nullopt;
  }
  Fields fields(value, "a trigger");
  const Value event = fields.take_one_of({key::frame, key::after_frame, key::write, key::requests});
  fields.finish();
  if (event.key().name == key::frame.name) {
    return AtFrame{event.integer().value_or(0)};
  }
  if (event.key().name == key::after_frame.name) {
    return AfterFrame{event.integer().value_or(0)};
  }
  if (event.key().name == key::write.name) {
    return AtWrite{
        chips_.read_register(event, {.either_chip = true}).value_or(faults::RegisterRef())};
  }
  return AtRequests{event.integer().value_or(1)};
}

TimelineReader::Named TimelineReader::read_action(Fields& fields) {
  const std::size_t reports = fields.input().reports();
  const Value value =
      fields.take_one_of({key::fault, key::clear, key::scene, key::light, key::button});
  const bool is_only_action = fields.input().reports() == reports;
  const std::string_view kind = value.key().name;
  if (value) {
    fields.rename(fmt::format("a '{}' entry", kind));
  }
  std::optional<Action> action;
  if (kind == key::fault.name) {
    action = read_fault(value, fields);
  } else if (kind == key::clear.name) {
    action = as<Action>(read_clear(value));
  } else if (kind == key::scene.name) {
    action = SceneChange{scenes_.read(value), fields.take(key::fade).time().value_or(Duration(0))};
    fields.forbid(key::duration, "a scene lasts until the next; add an entry that changes it back");
  } else if (kind == key::light.name) {
    action = read_light(value);
    fields.forbid(key::duration, "light lasts until the next; add an entry that changes it back");
  } else if (kind == key::button.name) {
    action = read_button(value, fields);
  }
  if (!action || !is_only_action) {
    excuse_action_keys(fields);
  }
  fields.finish();
  return {std::move(action), value};
}

std::optional<Action> TimelineReader::read_fault(const Value& name, Fields& fields) const {
  const std::size_t reports = name.input().reports();
  faults::FaultSpec fault;
  fault.type = name.row(faults::fault_catalogue());
  fault.count = fields.take(key::count).integer();
  fault.duration = fields.take(key::duration).time(any_time_above_zero);
  if (const Value until = fields.take(key::until); const auto* choice = until.row(until_choices)) {
    if (choice->meaning == faults::Until::detach || chips_.allows_usb(until)) {
      fault.until = choice->meaning;
    }
  }
  fault.probability = fields.take(key::probability).real().value_or(1);
  fault.seed = fields.take(key::entry_seed).parse(parse_unsigned);
  if (fault.type == nullptr) {
    return std::nullopt;
  }
  check_bridge(name, *fault.type);
  fields.rename("the fault " + quote(fault.type->name));
  for (const faults::Parameter& parameter : fault.type->parameters) {
    const Value value =
        fields.take({parameter.name, parameter.help, parameter.lowest, parameter.highest});
    if (std::optional<faults::Argument> argument = read_argument(value, parameter)) {
      fault.arguments.emplace(parameter.name, std::move(*argument));
    }
  }
  if (name.input().reports() == reports) {
    if (const std::string problem = fault.problem(); !problem.empty()) {
      name.report(problem);
    }
  }
  return fault;
}

std::optional<faults::Argument> TimelineReader::read_argument(
    const Value& value, const faults::Parameter& parameter) const {
  using std::chrono::milliseconds;
  switch (parameter.type) {
    case faults::ParameterType::integer:
      return as<faults::Argument>(value.integer());
    case faults::ParameterType::flag:
      return as<faults::Argument>(value.flag());
    case faults::ParameterType::duration:
      return as<faults::Argument>(
          value.time(milliseconds(parameter.lowest), milliseconds(parameter.highest)));
    case faults::ParameterType::choice:
      if (const std::optional<std::size_t> index = value.word(parameter.choices)) {
        return std::string(parameter.choices[*index]);
      }
      break;
    case faults::ParameterType::bridge_register:
      return as<faults::Argument>(chips_.read_register(value, {}));
    case faults::ParameterType::any_register:
      return as<faults::Argument>(
          chips_.read_register(value, {.either_chip = true, .must_exist = true}));
    case faults::ParameterType::bytes:
      if (value) {
        return read_bytes(value, parameter);
      }
      break;
  }
  return std::nullopt;
}

void TimelineReader::check_bridge(const Value& name, const faults::FaultType& type) const {
  const auto lacks_it = [&type](const ChipModels& chips) {
    return chips.bridge != nullptr && !type.applies_to(chips.bridge->name);
  };
  if (const auto other = std::ranges::find_if(chips_.each, lacks_it);
      other != chips_.each.end() && !std::ranges::all_of(chips_.each, lacks_it)) {
    name.report(fmt::format("the {} cannot have {}; give the entry a `camera` that can",
                            other->bridge->name, quote(type.name)));
    return;
  }
  if (lacks_it(chips_)) {
    name.report(
        fmt::format("the {} cannot have {}; set the camera's bridge to {}, or see "
                    "`ovcam list faults`",
                    chips_.bridge->name, quote(type.name), either(type.bridges())));
  }
}

}  // namespace ovcam::scenario::reader
