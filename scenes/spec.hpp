// Everything that a scenario can say about a scene, as plain data. In YAML:
//
//   scene: zone-plate                  # or a file or a folder
//   scene:
//     source: checkerboard             # default: test-card
//     cell: 16                         # the source's parameters: see scenes/catalogue.hpp
//     color: "#ff8000"
//     stamp: true
//     layers:                          # the first is at the back
//       - shape: rectangle             # or ellipse. Exactly one of shape, text and picture
//         color: red
//         x: 100                       # of the centre, in sensor pixels from the top left
//         y: 240
//         width: 64                    # `size: 64` is short for both width and height
//         height: 64
//         opacity: 1
//         loop: true
//         keyframes:                   # in order of time; each may set x, y, width, height,
//           - {at: 1s, x: 100}         # size and opacity
//           - {at: 3s, x: 540, opacity: 0.5}
//       - {text: Hello, height: 28}
//       - {picture: logo.png, width: 100}
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "picture/color.hpp"
#include "scenes/scene.hpp"

namespace ovcam::scenes {

/// Where a layer is. By default it is opaque and in the middle. A shape is 64 by 64, or square if
/// one side is given; a picture has its own size, and text is 28 high; these two keep their shape
/// if one side is given.
struct Placement {
  std::optional<double> x;
  std::optional<double> y;
  std::optional<double> width;
  std::optional<double> height;
  std::optional<double> opacity;
  bool operator==(const Placement&) const = default;
};

/// Each property moves in a straight line between the keyframes that set it, and rests after the
/// last. The layer's own value counts as a keyframe at time 0; without one, the property rests
/// before its first keyframe. Two keyframes with one time make a jump.
struct Keyframe {
  /// Since the cut to the scene.
  Time at{0};
  Placement placement;
  bool operator==(const Keyframe&) const = default;
};

struct Layer {
  enum class Kind { rectangle, ellipse, text, picture };
  Kind kind = Kind::rectangle;
  /// For Kind::text. It must pass check_text().
  std::string text;
  /// For Kind::picture. It must pass check_picture().
  std::filesystem::path picture;
  /// For shapes and text; white by default.
  std::optional<Rgb> color;
  Placement placement;
  /// Their times never decrease.
  std::vector<Keyframe> keyframes;
  /// Starts again at the time of the last keyframe.
  bool loop = false;
  bool operator==(const Layer&) const = default;
};

struct Spec {
  /// A name from patterns(). It is not used if there is a `file`.
  std::string pattern = "test-card";
  /// A picture, a video or a folder of pictures. It must pass check_file().
  std::filesystem::path file;

  // The source's parameters. The catalogue says which source takes which, and their defaults.
  std::optional<Rgb> color;
  std::optional<Rgb> background;
  std::optional<double> cell;
  std::optional<double> angle;
  std::optional<double> radius;
  std::optional<double> speed;
  std::optional<double> contrast;
  std::optional<double> rate;
  std::optional<std::string_view> fit;

  std::vector<Layer> layers;
  /// The sensor draws the stamp, not the scene. If unset, a cut leaves it on or off as it was.
  std::optional<bool> stamp;
  bool operator==(const Spec&) const = default;
};

inline constexpr std::size_t max_layers = 64;
inline constexpr std::size_t max_keyframes = 100'000;  // in one layer
inline constexpr std::size_t max_text_length = 256;

}  // namespace ovcam::scenes
