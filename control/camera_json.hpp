// A camera's state and registers as JSON. docs/openapi.yaml explains each key.
#pragma once

#include "camera/camera.hpp"
#include "control/message.hpp"

namespace ovcam::control {

[[nodiscard]] Json state_json(camera::Camera& camera);
[[nodiscard]] Json registers_json(camera::Camera& camera);

}  // namespace ovcam::control
