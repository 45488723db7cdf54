// Which cameras have a format that applications read only through libv4l.
#pragma once

#include <optional>
#include <string>

#include "emulator/board/bridges.hpp"
#include "runner/rig.hpp"
#include "runner/vm/case.hpp"

namespace ovcam::vm {

[[nodiscard]] bool needs_libv4l(const emulator::BridgeModel* bridge);

/// What to try, if the command took no frame from such cameras, and no fault explains that.
[[nodiscard]] std::optional<std::string> format_advice(const Plan& plan,
                                                       runner::Rig::Cameras cameras);

}  // namespace ovcam::vm
