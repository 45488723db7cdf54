// The built-in scenes.
#pragma once

#include <cstdint>

#include "scenes/composition.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// The pattern of `spec`, without its layers.
[[nodiscard]] Composition make_pattern(const Spec& spec, Size size, std::uint64_t seed);

[[nodiscard]] bool is_slow_to_make(const Spec& spec);

// The two parts of `test-card`.
void draw_test_card(Canvas& canvas);
void animate_test_card(Canvas& canvas, Time time);

/// `spec` has its defaults.
[[nodiscard]] std::unique_ptr<Scene> make_dead_leaves(const Spec& spec, Size size,
                                                      std::uint64_t seed);

}  // namespace ovcam::scenes
