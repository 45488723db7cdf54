// Reads the value of a `scene` key.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "scenario/reader/files.hpp"
#include "scenario/reader/value.hpp"
#include "scenes/catalogue.hpp"

namespace ovcam::scenario::reader {

/// Null if `name` spells no pattern, and so is a path.
[[nodiscard]] const scenes::Pattern* pattern_named(std::string_view name);

/// The parameters of all sources, with repeats.
[[nodiscard]] std::vector<scenes::Parameter> all_scene_parameters();

class SceneReader {
 public:
  /// `size` is the largest at which the camera draws a scene.
  SceneReader(const FileAccess& access, Size size) : files_(access), size_(size) {}

  /// Never null. Aliases of a scene, and repeats of a name, share one Spec.
  [[nodiscard]] std::shared_ptr<const scenes::Spec> read(const Value& value);

 private:
  using Parameters = std::span<const scenes::Parameter>;

  scenes::Spec read_map(const Value& value);
  /// Gives the parameters that the source takes, or nothing if it is wrong.
  std::optional<Parameters> read_source(const Value& value, scenes::Spec& spec);
  std::vector<scenes::Layer> read_layers(const Value& list);
  scenes::Layer read_layer(const Value& value);

  FileFinder files_;
  Size size_;
  std::map<std::string_view, std::shared_ptr<const scenes::Spec>> by_name_;
  std::map<std::uint32_t, std::shared_ptr<const scenes::Spec>> by_place_;
};

}  // namespace ovcam::scenario::reader
