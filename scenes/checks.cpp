// The catalogue's checks of files and text, which run before anything is served.
#include <algorithm>

#include <fmt/format.h>

#include "scenes/catalogue.hpp"
#include "scenes/file_info.hpp"
#include "scenes/font.hpp"
#include "scenes/memory.hpp"
#include "scenes/picture_layer.hpp"
#include "support/text.hpp"

namespace ovcam::scenes {

std::span<const Parameter> check_file(const std::filesystem::path& path) {
  const auto info = file_info(path);
  // Scenarios of version 1 may give any still but a PNG or JPEG a `rate`.
  const bool takes_rate = info->kind == FileKind::picture && info->format != FileFormat::png &&
                          info->format != FileFormat::jpeg;
  return file_parameters(takes_rate ? FileKind::video : info->kind);
}

void check_picture(const std::filesystem::path& path) {
  if (file_info(path)->size == Size{}) {
    throw InputError(fmt::format("{} cannot be a layer: it is not a {} picture",
                                 printable(path.native()), picture_formats));
  }
}

void check_layers(std::span<const Layer> layers, Size size) {
  check_picture_bytes(bytes_of_picture_layers(layers, size));
}

void check_text(std::string_view text) {
  if (text.empty() || text.size() > max_text_length) {
    throw InputError(fmt::format("a text must have 1 to {} characters", max_text_length));
  }
  if (text.find('\n') != std::string_view::npos) {
    throw InputError("a text has one line; give each line a layer of its own");
  }
  const auto* stranger = std::ranges::find_if_not(text, font::has);
  if (stranger != text.end()) {
    throw InputError(
        fmt::format("character {} of the text is not in the font, which has one line of printable "
                    "ASCII; use a picture layer for other text",
                    stranger - text.begin() + 1));
  }
}

Spec spec_from_argument(const std::string& name_or_file) {
  if (const Pattern* pattern = find_pattern(name_or_file)) {
    return {.pattern = std::string(pattern->name)};
  }
  std::error_code ignored;
  if (name_or_file.find_first_of("./") == std::string::npos &&
      !std::filesystem::exists(name_or_file, ignored)) {
    std::string names;
    for (const Pattern& pattern : patterns()) {
      names += fmt::format("{}{}", names.empty() ? "" : ", ", pattern.name);
    }
    throw InputError(fmt::format("there is no scene or file '{}'; the scenes are {}",
                                 printable(name_or_file), names));
  }
  check_file(name_or_file);
  return {.file = name_or_file};
}

}  // namespace ovcam::scenes
