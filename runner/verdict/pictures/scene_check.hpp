// Compares a picture that a driver delivered with the scene that the camera filmed.
#pragma once

#include <optional>
#include <string>

#include "picture/picture.hpp"

namespace ovcam::runner {

/// What a right picture has in common with the scene.
struct Likeness {
  /// A stamp covers its left edge.
  bool stamped = false;
  /// Without this, only its geometry is compared.
  bool levels = true;
  enum class Color { same, grey, unknown } color = Color::same;
  /// Its levels and fine detail survive compression, so it is held to them more closely.
  bool is_test_card = false;
};

struct PictureDifference {
  /// With no figure, such as "the picture is mirrored".
  std::string what;
  /// What was measured. May be empty.
  std::string detail;
  /// The scene as the picture should have shown it.
  Picture expected;
};

/// The picture must be the whole scene, or the scene at a half, a quarter or an eighth. One that
/// is smaller than such a size may be any part of it. Nothing if it is right. `thorough` takes
/// more time to find what is wrong with one that is not.
[[nodiscard]] std::optional<PictureDifference> compare_with_scene(const Picture& picture,
                                                                  const Picture& scene,
                                                                  const Likeness& likeness,
                                                                  bool thorough = true);

}  // namespace ovcam::runner
