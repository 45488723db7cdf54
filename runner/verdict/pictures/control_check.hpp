// Tells from the pictures at each setting whether a control has its effect.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "emulator/core/clock.hpp"
#include "picture/picture.hpp"
#include "runner/verdict/failure.hpp"
#include "runner/vm/exercise/controls.hpp"

namespace ovcam::runner {

struct ControlSample {
  vm::Sample::Setting setting = vm::Sample::Setting::untouched;
  std::int32_t value = 0;
  /// Stamped, and of a scene that is nearly still.
  Picture picture;
  /// The sensor's, as it filmed the picture.
  emulator::Duration exposure{0};
};

/// `untouched` is the picture before any control was set. `samples` are all of this control's.
[[nodiscard]] std::optional<Failure> check_control(const vm::PictureControl& control,
                                                   const Picture& untouched,
                                                   std::span<const ControlSample> samples);

}  // namespace ovcam::runner
