#include "scenes/catalogue.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>

#include "support/text.hpp"

namespace ovcam::scenes {
namespace {

constexpr Parameter color_parameter(std::string_view summary, std::string_view value) {
  return {"color", summary, value, &Spec::color};
}

constexpr Parameter background_parameter(std::string_view summary, std::string_view value) {
  return {"background", summary, value, &Spec::background};
}

constexpr Parameter cell_parameter(std::string_view summary, std::string_view value) {
  return {"cell", summary, value, nullptr, &Spec::cell, 1, 1024, true};
}

constexpr Parameter angle_parameter(std::string_view summary, std::string_view value) {
  return {"angle", summary, value, nullptr, &Spec::angle, -360, 360};
}

constexpr Parameter speed_parameter(std::string_view summary, std::string_view value) {
  return {"speed", summary, value, nullptr, &Spec::speed, 0, 10'000};
}

constexpr Parameter rate_parameter(std::string_view summary, std::string_view value) {
  return {"rate", summary, value, nullptr, &Spec::rate, 0.001, 1000};
}

std::string plain_spelling(std::string_view name) {
  std::string result = lower_case(name);
  std::ranges::replace(result, '_', '-');
  return result.starts_with("colour") ? "color" + result.substr(6) : result;
}

}  // namespace

const std::vector<Pattern>& patterns() {
  // Never destroyed, since a loader may still run as the program ends.
  static const auto& table = *new std::vector<Pattern>{
      {"test-card", "Colours, greys, gratings, a clock and a moving marker (the default)"},
      {"color-bars", "Eight bars at 75%: white, yellow, cyan, green, magenta, red, blue, black"},
      {"solid", "One flat colour", {color_parameter("The colour", "gray")}},
      {"gradient",
       "An even ramp between two colours",
       {background_parameter("The colour at the start", "black"),
        color_parameter("The colour at the end", "white"),
        angle_parameter("Its direction in degrees: 0 is rightwards, 90 is downwards", "0")}},
      {"checkerboard",
       "Squares of two colours",
       {color_parameter("The colour of the top left square", "white"),
        background_parameter("The other colour", "black"),
        cell_parameter("The side of a square, in pixels", "32")}},
      {"zone-plate", "Rings that grow finer, up to the pixel pitch at the left and right edges"},
      {"slanted-edge",
       "A tilted square, for measuring sharpness",
       {color_parameter("The colour of the square", "#404040"),
        background_parameter("The colour around it", "#c0c0c0"),
        angle_parameter("Its clockwise tilt in degrees", "5")}},
      {"color-checker", "A chart of 24 patches: natural colours, primaries and greys"},
      {"noise",
       "Random greys from the seed, the hardest scene to compress",
       {cell_parameter("The side of a grain, in pixels", "1"),
        {"contrast", "1 spans black to white", "1", nullptr, &Spec::contrast, 0, 1},
        rate_parameter("New pictures a second", "30")}},
      {"bouncing-ball",
       "A ball that starts at the top left and bounces off the edges",
       {color_parameter("The colour of the ball", "white"),
        background_parameter("The colour behind it", "#202020"),
        {"radius", "In pixels", "32", nullptr, &Spec::radius, 1, 140},
        speed_parameter("Pixels a second along each axis", "160")}},
      {"dead-leaves",
       "A slow pan over heaped discs, which compresses as a photograph does",
       {speed_parameter("Pixels a second to the right", "60")}},
  };
  return table;
}

const Pattern* find_pattern(std::string_view name) {
  const auto found = std::ranges::find(patterns(), plain_spelling(name), &Pattern::name);
  return found == patterns().end() ? nullptr : &*found;
}

std::span<const Parameter> file_parameters(FileKind kind) {
  static constexpr std::array<std::string_view, 2> fits = {"cover", "contain"};
  static constexpr Parameter fit = {
      .name = "fit",
      .summary = "cover fills the scene and cuts off what sticks out; contain shows all of it",
      .default_value = fits[0],
      .word = &Spec::fit,
      .choices = fits};
  static constexpr Parameter background =
      background_parameter("The colour around it and behind transparent parts", "black");
  static constexpr std::array picture = {background, fit};
  static constexpr std::array folder = {background, fit, rate_parameter("Pictures a second", "1")};
  static constexpr std::array video = {
      background, fit, rate_parameter("Frames a second, in place of the video's own", "")};
  if (kind == FileKind::picture) {
    return picture;
  }
  return kind == FileKind::folder ? folder : video;
}

Spec resolve_parameters(const Spec& spec, std::span<const Parameter> parameters) {
  Spec resolved = {.pattern = spec.pattern, .file = spec.file};
  for (const Parameter& parameter : parameters) {
    const std::string_view text = parameter.default_value;
    if (parameter.color != nullptr) {
      resolved.*parameter.color = spec.*parameter.color ? spec.*parameter.color : parse_color(text);
    } else if (parameter.word != nullptr) {
      resolved.*parameter.word = (spec.*parameter.word).value_or(text);
    } else if (spec.*parameter.number || text.empty()) {
      resolved.*parameter.number = spec.*parameter.number;
    } else {
      std::from_chars(text.begin(), text.end(), (resolved.*parameter.number).emplace());
    }
  }
  return resolved;
}

std::span<const Property> properties() {
  static constexpr auto table = std::to_array<Property>({
      {"x", "The centre, in sensor pixels from the left", &Placement::x, -10'000, 10'000},
      {"y", "The centre, in sensor pixels from the top", &Placement::y, -10'000, 10'000},
      {"width", "In sensor pixels", &Placement::width, 0, 10'000},
      {"height", "In sensor pixels", &Placement::height, 0, 10'000},
      {"opacity", "0 is invisible, 1 hides what is behind", &Placement::opacity, 0, 1},
  });
  return table;
}

std::span<const NamedColor> named_colors() {
  static constexpr auto table = std::to_array<NamedColor>({
      {"black", {0, 0, 0}},
      {"white", {255, 255, 255}},
      {"gray", {128, 128, 128}},
      {"grey", {128, 128, 128}},
      {"red", {255, 0, 0}},
      {"green", {0, 255, 0}},
      {"blue", {0, 0, 255}},
      {"yellow", {255, 255, 0}},
      {"cyan", {0, 255, 255}},
      {"magenta", {255, 0, 255}},
      {"orange", {255, 165, 0}},
      {"purple", {128, 0, 128}},
      {"pink", {255, 192, 203}},
      {"brown", {139, 69, 19}},
      {"navy", {0, 0, 128}},
      {"teal", {0, 128, 128}},
  });
  return table;
}

std::optional<Rgb> parse_color(std::string_view text) {
  if (!text.starts_with('#')) {
    const auto colors = named_colors();
    const auto found = std::ranges::find(colors, plain_spelling(text), &NamedColor::name);
    return found == colors.end() ? std::nullopt : std::optional(found->color);
  }
  text.remove_prefix(1);
  unsigned value = 0;
  const char* end = text.data() + text.size();
  if ((text.size() != 3 && text.size() != 6) ||
      std::from_chars(text.data(), end, value, 16).ptr != end) {
    return std::nullopt;
  }
  const auto channel = [&](int index) {
    return static_cast<std::uint8_t>(text.size() == 6 ? value >> (8 * index)
                                                      : (value >> (4 * index) & 0xf) * 0x11);
  };
  return Rgb{channel(2), channel(1), channel(0)};
}

std::string color_text(Rgb color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color.r, color.g, color.b);
}

}  // namespace ovcam::scenes
