// A camera's state and registers as JSON. docs/openapi.yaml explains each key.
#pragma once

#include "control/frame_view.hpp"
#include "control/message.hpp"
#include "scenario/player.hpp"

namespace ovcam::control {

[[nodiscard]] Json state_json(scenario::Player& player, const Reception& reception);
[[nodiscard]] Json registers_json(scenario::Player& player);

}  // namespace ovcam::control
