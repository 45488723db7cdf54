#include "scenario/reader/scene_reader.hpp"

#include <fmt/format.h>

namespace ovcam::scenario::reader {
namespace {

std::optional<Rgb> read_color(const Value& value) {
  return value.parse([](std::string_view text) {
    if (const std::optional<Rgb> color = scenes::parse_color(fold(text))) {
      return *color;
    }
    throw InputError(fmt::format("{} is neither \"#rrggbb\" nor a colour's name; {}", quote(text),
                                 suggestion(text, names_of(scenes::named_colors()))));
  });
}

void read_scene_parameter(Fields& fields, const scenes::Parameter& parameter, scenes::Spec& spec) {
  const Value value =
      fields.take({parameter.name, parameter.summary, static_cast<std::int64_t>(parameter.lowest),
                   static_cast<std::int64_t>(parameter.highest)});
  if (parameter.color != nullptr) {
    spec.*parameter.color = read_color(value);
  } else if (parameter.word != nullptr) {
    if (const auto index = value.word(Words(parameter.choices.begin(), parameter.choices.end()))) {
      spec.*parameter.word = parameter.choices[*index];
    }
  } else if (parameter.whole) {
    spec.*parameter.number = value.integer();
  } else {
    spec.*parameter.number = value.real(parameter.lowest, parameter.highest);
  }
}

scenes::Placement read_placement(Fields& fields) {
  const Value size = fields.take(key::size);
  scenes::Placement placement;
  for (const scenes::Property& property : scenes::properties()) {
    Value value = fields.take({property.name});
    if (size && (property.number == &scenes::Placement::width ||
                 property.number == &scenes::Placement::height)) {
      if (value) {
        value.report("'size' sets it already; give either 'size', or 'width' and 'height'");
      }
      value = size;
    }
    placement.*property.number = value.real(property.lowest, property.highest);
  }
  return placement;
}

std::vector<scenes::Keyframe> read_keyframes(const Value& list) {
  std::vector<scenes::Keyframe> keyframes;
  Duration latest{0};
  for (const Value& item : list.items(scenes::max_keyframes)) {
    const std::size_t reports = item.input().reports();
    Fields fields(item, "a keyframe");
    const Value at = fields.take_one_of({key::keyframe_at});
    const scenes::Keyframe keyframe{at.time().value_or(latest), read_placement(fields)};
    fields.finish();
    if (keyframe.at < latest) {
      at.report(fmt::format("the keyframe before is at {}; put keyframes in order of time",
                            time_text(latest)));
    } else if (item.input().reports() == reports && keyframe.placement == scenes::Placement()) {
      item.report(fmt::format("this keyframe sets nothing; give {}",
                              either(names_of(scenes::properties()))));
    }
    latest = keyframe.at;
    keyframes.push_back(keyframe);
  }
  return keyframes;
}

}  // namespace

const scenes::Pattern* pattern_named(std::string_view name) {
  const auto found = std::ranges::find(scenes::patterns(), fold(name),
                                       [](const scenes::Pattern& row) { return fold(row.name); });
  return found == scenes::patterns().end() ? nullptr : &*found;
}

std::vector<scenes::Parameter> all_scene_parameters() {
  using enum scenes::FileKind;
  std::vector<scenes::Parameter> all;
  for (const scenes::Pattern& pattern : scenes::patterns()) {
    all.insert(all.end(), pattern.parameters.begin(), pattern.parameters.end());
  }
  for (const scenes::FileKind kind : {picture, folder, video}) {
    std::ranges::copy(scenes::file_parameters(kind), std::back_inserter(all));
  }
  return all;
}

std::shared_ptr<const scenes::Spec> SceneReader::read(const Value& value) {
  const bool is_name = value.is(Node::Kind::scalar);
  auto& known = is_name ? by_name_[value.node().text] : by_place_[value.node().place];
  if (known) {
    return known;
  }
  const std::size_t reports = value.input().reports();
  auto spec = std::make_shared<scenes::Spec>();
  if (value.is(Node::Kind::map)) {
    *spec = read_map(value);
  } else {
    read_source(value, *spec);
  }
  // A wrong name is reported wherever it stands.
  if (!is_name || value.input().reports() == reports) {
    known = spec;
  }
  return spec;
}

scenes::Spec SceneReader::read_map(const Value& value) {
  scenes::Spec spec;
  Fields fields(value, "a scene");
  const Value source = fields.take(key::source);
  const std::optional<Parameters> parameters =
      source ? read_source(source, spec) : Parameters(pattern_named(spec.pattern)->parameters);
  if (parameters) {
    fields.rename("the scene " + quote(source ? source.node().text : spec.pattern));
    for (const scenes::Parameter& parameter : *parameters) {
      read_scene_parameter(fields, parameter, spec);
    }
  } else {
    for (const scenes::Parameter& parameter : all_scene_parameters()) {
      fields.excuse(parameter.name);
    }
  }
  spec.stamp = fields.take(key::stamp).flag();
  spec.layers = read_layers(fields.take(key::layers));
  fields.forbid(key::fade, "it belongs beside 'scene' in a timeline entry; move it there");
  fields.finish();
  return spec;
}

std::optional<SceneReader::Parameters> SceneReader::read_source(const Value& value,
                                                                scenes::Spec& spec) {
  return value.parse([&](std::string_view name) -> Parameters {
    if (const scenes::Pattern* pattern = pattern_named(name)) {
      spec.pattern = pattern->name;
      return pattern->parameters;
    }
    spec.file = files_.find(name, names_of(scenes::patterns()));
    return scenes::check_file(spec.file);
  });
}

std::vector<scenes::Layer> SceneReader::read_layers(const Value& list) {
  const std::size_t reports = list.input().reports();
  std::vector<scenes::Layer> layers;
  for (const Value& item : list.items(scenes::max_layers)) {
    layers.push_back(read_layer(item));
  }
  try {
    if (list.input().reports() == reports) {
      scenes::check_layers(layers, size_);
    }
  } catch (const InputError& error) {
    list.report(error.what());
  }
  return layers;
}

scenes::Layer SceneReader::read_layer(const Value& value) {
  using Kind = scenes::Layer::Kind;
  scenes::Layer layer;
  Fields fields(value, "a layer");
  const Value content = fields.take_one_of({key::shape, key::text, key::picture});
  if (content.key().name == key::text.name) {
    layer.kind = Kind::text;
    content.parse([&](std::string_view text) {
      scenes::check_text(text);
      return layer.text = text;
    });
  } else if (content.key().name == key::picture.name) {
    layer.kind = Kind::picture;
    content.parse([&](std::string_view name) {
      layer.picture = files_.find(name, {});
      scenes::check_picture(layer.picture);
      return true;
    });
    fields.forbid(key::color, "a picture has its own colours; remove it");
  } else if (const auto* shape = content.row(shape_choices)) {
    layer.kind = shape->meaning;
  }
  layer.color = read_color(fields.take(key::color));
  layer.placement = read_placement(fields);

  const std::size_t reports = value.input().reports();
  layer.keyframes = read_keyframes(fields.take(key::keyframes));
  const Value loop = fields.take(key::loop);
  layer.loop = loop.flag().value_or(false);
  if (fields.finish() && value.input().reports() == reports && layer.loop &&
      (layer.keyframes.empty() || layer.keyframes.back().at == Duration(0))) {
    loop.report("there is nothing to repeat; add a keyframe after time 0, or remove it");
  }
  return layer;
}

}  // namespace ovcam::scenario::reader
