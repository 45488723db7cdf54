// A Scenario as canonical JSON.
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "scenario/reader/chip_models.hpp"
#include "scenario/reader/files.hpp"
#include "scenario/reader/reader.hpp"
#include "scenario/reader/scene_reader.hpp"

namespace ovcam::scenario {
namespace reader {
namespace {

using Json = nlohmann::ordered_json;

template <class Table, class Meaning>
std::string_view choice_name(const Table& choices, Meaning meaning) {
  return std::ranges::find(choices, meaning, &Choice<Meaning>::meaning)->name;
}

/// Each overload of of() gives the JSON of a value, and each of add() puts keys into an object.
class Writer {
 public:
  /// Paths are relative to `base` if there is one.
  explicit Writer(std::optional<std::filesystem::path> base) : base_(std::move(base)) {}

  template <class Item>
  void put(Json& object, std::string_view name, const Item& item) const {
    object[std::string(name)] = of(item);
  }
  template <class Item>
  void put(Json& object, std::string_view name, const std::optional<Item>& item) const {
    if (item) {
      put(object, name, *item);
    }
  }
  template <class Item>
  void put(Json& object, std::string_view name, const std::vector<Item>& items) const {
    for (const Item& item : items) {
      object[std::string(name)].push_back(of(item));
    }
  }
  template <class Item>
  [[nodiscard]] Json object_of(const Key& key, const Item& item) const {
    Json object;
    put(object, key.name, item);
    return object;
  }

  template <class Plain>
    requires std::integral<Plain> || std::convertible_to<Plain, std::string_view>
  static Json of(const Plain& plain) {
    return plain;
  }
  static Json of(double number) {
    const bool is_whole = std::abs(number) < max_count && number == std::floor(number);
    return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
  }
  static Json of(Duration time) { return time_text(time); }
  static Json of(Rgb color) { return scenes::color_text(color); }
  static Json of(faults::RegisterRef target) { return register_text(target); }
  static Json of(Size size) { return emulator::uvc::size_text(size); }
  static Json of(uvc::Format format) { return traits_of(format).name; }
  static Json of(const std::set<Routine>& routines) {
    Json list;
    for (const Routine routine : routines) {
      list.push_back(name_of(routine));
    }
    return list;
  }
  static Json of(const Bytes& bytes) { return bytes; }
  static Json of(const AtTime& at) { return of(at.time); }
  static Json of(const AtAttach& /*at*/) { return attach_word; }
  [[nodiscard]] Json of(const AtFrame& at) const { return object_of(key::frame, at.frame); }
  [[nodiscard]] Json of(const AfterFrame& at) const {
    return object_of(key::after_frame, at.frame);
  }
  [[nodiscard]] Json of(const AtWrite& at) const { return object_of(key::write, at.target); }
  [[nodiscard]] Json of(const AtRequests& at) const {
    return object_of(key::requests, at.requests);
  }
  template <class... Alternatives>
  [[nodiscard]] Json of(const std::variant<Alternatives...>& variant) const {
    return std::visit([this](const auto& held) { return this->of(held); }, variant);
  }

  [[nodiscard]] Json of(const CameraSpec& camera) const {
    Json object = object_of(key::bridge, camera.bridge);
    put(object, key::sensor.name, camera.sensor);
    const emulator::OptionGroup group = camera.bridge_model().options;
    if (group == emulator::OptionGroup::custom_id) {
      put(object, key::custom_id.name, camera.custom_id);
    }
    put(object, key::optics.name, choice_name(optics_choices, camera.optics));
    if (group == emulator::OptionGroup::serial && !camera.dialect.empty()) {
      put(object, key::dialect.name, camera.dialect);
    }
    if (camera.first_package_id) {
      put(object, key::first_package_id.name, *camera.first_package_id);
    }
    put(object, key::latency_timer.name, camera.latency_timer);
    if (group == emulator::OptionGroup::webcam) {
      add(object, camera.webcam);
    }
    return object;
  }

  [[nodiscard]] Json of(const scenes::Keyframe& keyframe) const {
    Json object = object_of(key::keyframe_at, keyframe.at);
    add(object, keyframe.placement);
    return object;
  }

  [[nodiscard]] Json of(const scenes::Layer& layer) const {
    Json object;
    if (layer.kind == scenes::Layer::Kind::text) {
      put(object, key::text.name, layer.text);
    } else if (layer.kind == scenes::Layer::Kind::picture) {
      put(object, key::picture.name, path_text(layer.picture, base_));
    } else {
      put(object, key::shape.name, choice_name(shape_choices, layer.kind));
    }
    put(object, key::color.name, layer.color);
    add(object, layer.placement);
    put(object, key::keyframes.name, layer.keyframes);
    if (layer.loop) {
      put(object, key::loop.name, true);
    }
    return object;
  }

  [[nodiscard]] Json of(const scenes::Spec& scene) const {
    std::string source = scene.pattern;
    if (!scene.file.empty()) {
      source = path_text(scene.file, base_);
      source.insert(0, pattern_named(source) != nullptr ? "./" : "");
    }
    Json object = object_of(key::source, source);
    static const std::vector<scenes::Parameter> parameters = all_scene_parameters();
    for (const scenes::Parameter& parameter : parameters) {
      if (parameter.color != nullptr) {
        put(object, parameter.name, scene.*parameter.color);
      } else if (parameter.word != nullptr) {
        put(object, parameter.name, scene.*parameter.word);
      } else {
        put(object, parameter.name, scene.*parameter.number);
      }
    }
    put(object, key::stamp.name, scene.stamp);
    put(object, key::layers.name, scene.layers);
    return object;
  }

  [[nodiscard]] Json of(const Entry& entry) const {
    Json object = object_of(key::at, entry.at);
    if (entry.camera) {
      put(object, key::entry_camera.name, usb::busid_of(*entry.camera));
    }
    std::visit([&](const auto& action) { add(object, action); }, entry.action);
    return object;
  }

  [[nodiscard]] Json of(const Expectations& expect) const {
    Json object = Json::object();
    for (const CountExpectation& count : expect.counts) {
      Json& range = object[std::string(count.key->name)];
      put(range, key::min.name, count.min);
      put(range, key::max.name, count.max);
    }
    for (const FlagExpectation& flag : expect.flags) {
      put(object, flag.key->name, flag.value);
    }
    for (const auto& [name, values] : {std::pair(key::registers.name, &expect.registers),
                                       {key::sensor_registers.name, &expect.sensor_registers}}) {
      for (const auto& [address, value] : *values) {
        put(object[std::string(name)], byte_text(address), byte_text(value));
      }
    }
    if (!expect.kernel_log.empty()) {
      Json& log = object[std::string(key::kernel_log.name)];
      put(log, key::matches.name, expect.kernel_log.matches);
      put(log, key::never.name, expect.kernel_log.never);
    }
    for (const auto& [key, is_set] : {std::pair(key::reports_errors, expect.reports_errors),
                                      {key::recovers, expect.recovers}}) {
      if (is_set) {
        put(object, key.name, true);
      }
    }
    return object;
  }

 private:
  void add(Json& object, const emulator::uvc::Options& webcam) const {
    put(object, key::transfer.name, choice_name(transfer_choices, webcam.bulk));
    put(object, key::vendor.name, fmt::format("0x{:04x}", webcam.vendor));
    put(object, key::product.name, fmt::format("0x{:04x}", webcam.product));
    put(object, key::manufacturer.name, webcam.manufacturer);
    put(object, key::product_name.name, webcam.product_name);
    put(object, key::serial.name, webcam.serial);
    put(object, key::formats.name, webcam.formats);
    put(object, key::sizes.name, webcam.sizes);
    put(object, key::rates.name, webcam.rates);
  }

  void add(Json& object, const scenes::Placement& placement) const {
    for (const scenes::Property& property : scenes::properties()) {
      put(object, property.name, placement.*property.number);
    }
  }

  void add(Json& object, const SceneChange& change) const {
    put(object, key::scene.name, *change.scene);
    if (change.fade != Duration(0)) {
      put(object, key::fade.name, change.fade);
    }
  }

  void add(Json& object, const LightChange& change) const {
    Json& light = object[std::string(key::light.name)];
    put(light, key::level.name, change.level);
    put(light, key::temperature.name, change.temperature);
    put(light, key::flicker.name, change.flicker);
  }

  void add(Json& object, const ButtonChange& change) const {
    put(object, key::button.name, choice_name(button_choices, change.pressed));
    put(object, key::duration.name, change.duration);
  }

  void add(Json& object, const faults::FaultSpec& fault) const {
    put(object, key::fault.name, fault.type->name);
    for (const auto& [name, argument] : fault.arguments) {
      put(object, name, argument);
    }
    put(object, key::count.name, fault.count);
    put(object, key::duration.name, fault.duration);
    if (fault.until) {
      put(object, key::until.name, choice_name(until_choices, *fault.until));
    }
    if (fault.probability != 1) {
      put(object, key::probability.name, fault.probability);
    }
    if (fault.seed) {
      put(object, key::entry_seed.name, *fault.seed);
    }
  }

  void add(Json& object, const Clear& clear) const {
    put(object, key::clear.name, clear.type != nullptr ? clear.type->name : all_word);
  }

  std::optional<std::filesystem::path> base_;
};

std::string one_line(const Json& json) {
  std::string text;
  try {
    text = json.dump();
  } catch (const Json::type_error&) {
    throw InputError("a path in the scenario is not UTF-8, so JSON cannot hold it; rename it");
  }
  // JSON allows a bare DEL, and YAML does not.
  for (std::size_t at = text.find('\x7f'); at != std::string::npos; at = text.find('\x7f', at)) {
    text.replace(at, 1, "\\u007f");
  }
  return text;
}

}  // namespace
}  // namespace reader

std::string write_scenario(const Scenario& scenario, Paths paths) {
  using namespace reader;
  const Writer writer(paths == Paths::relative ? std::optional(base_folder(scenario.file))
                                               : std::nullopt);
  // A line for each key and each entry: it reads well in a diff, and a long timeline stays small.
  std::string text = "{";
  const auto start = [&](const Key& key) {
    text += fmt::format("{}\n  \"{}\": ", text.size() > 1 ? "," : "", key.name);
  };
  const auto member = [&](const Key& key, const auto& item) {
    start(key);
    text += one_line(writer.of(item));
  };
  member(key::version, format_version);
  if (!scenario.name.empty()) {
    member(key::name, scenario.name);
  }
  member(key::seed, scenario.seed);
  const auto list = [&](const Key& key, const auto& items) {
    start(key);
    text += '[';
    for (const auto& item : items) {
      text += (text.ends_with('[') ? "\n    " : ",\n    ") + one_line(writer.of(item));
    }
    text += items.empty() ? "]" : "\n  ]";
  };
  if (scenario.camera_list.empty()) {
    member(key::cameras, scenario.cameras);
  } else {
    list(key::cameras, scenario.camera_list);
  }
  if (scenario.timeout) {
    member(key::timeout, *scenario.timeout);
  }
  if (scenario.camera_list.empty()) {
    member(key::camera, scenario.camera);
  }
  member(key::scene, scenario.scene);
  list(key::timeline, scenario.timeline);
  if (scenario.is_exercise_brief) {
    member(key::exercise, choice_name(exercise_choices, true));
  }
  if (!scenario.routines.empty()) {
    member(key::routines, scenario.routines);
  }
  member(key::expect, scenario.expect);
  return text + "\n}\n";
}

std::string write_entry(const Entry& entry) {
  return reader::one_line(reader::Writer(std::nullopt).of(entry));
}

}  // namespace ovcam::scenario
