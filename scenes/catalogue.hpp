// The sources of scenes and their parameters, for the scenario reader, its schema and `list`.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// A key beside `source`. Exactly one of `color`, `number` and `word` is set.
struct Parameter {
  std::string_view name;
  std::string_view summary;
  /// As it would be written in a scenario. Empty if the source decides.
  std::string_view default_value;
  std::optional<Rgb> Spec::* color = nullptr;
  std::optional<double> Spec::* number = nullptr;
  double lowest = 0;
  double highest = 0;
  bool whole = false;
  /// It is one of `choices`.
  std::optional<std::string_view> Spec::* word = nullptr;
  std::span<const std::string_view> choices;
};

struct Pattern {
  std::string_view name;
  std::string_view summary;
  std::vector<Parameter> parameters;
};

[[nodiscard]] const std::vector<Pattern>& patterns();

/// Takes any letter case, `_` for `-` and `colour`. Null if there is no such pattern.
[[nodiscard]] const Pattern* find_pattern(std::string_view name);

enum class FileKind { picture, folder, video };

/// The parameters that a file source takes.
[[nodiscard]] std::span<const Parameter> file_parameters(FileKind kind);

/// The source of `spec` and these of its parameters, with defaults for those that it leaves out.
[[nodiscard]] Spec resolve_parameters(const Spec& spec, std::span<const Parameter> parameters);

/// A key of a layer or a keyframe.
struct Property {
  std::string_view name;
  std::string_view summary;
  std::optional<double> Placement::* number;
  double lowest;
  double highest;
};

[[nodiscard]] std::span<const Property> properties();

struct NamedColor {
  std::string_view name;
  Rgb color;
};

[[nodiscard]] std::span<const NamedColor> named_colors();

/// Reads a name, "#rgb" or "#rrggbb". Nothing if it is none of these.
[[nodiscard]] std::optional<Rgb> parse_color(std::string_view text);

/// As "#rrggbb".
[[nodiscard]] std::string color_text(Rgb color);

// These throw an InputError of one line. A file is read once; checking it again costs a stat().

/// Checks that the file or folder can be played, and gives the parameters that it takes.
std::span<const Parameter> check_file(const std::filesystem::path& path);

/// Checks the file of a picture layer.
void check_picture(const std::filesystem::path& path);

/// Checks that the pictures of these layers fit in memory, in a scene of `size`.
void check_layers(std::span<const Layer> layers, Size size);

/// Checks the length of a text layer, and that the font has its letters.
void check_text(std::string_view text);

/// The scene that `--scene NAME|FILE` names, checked.
[[nodiscard]] Spec spec_from_argument(const std::string& name_or_file);

}  // namespace ovcam::scenes
