// A camera of any dialect on a serial port, driven by the reference client.
#pragma once

#include <memory>
#include <string>

#include "host/frame_source.hpp"

namespace ovcam::host {

/// It gives JPEGs, or with `compressed` off 16-bit colour. Throws CameraError, or InputError for a
/// size that the camera lacks.
[[nodiscard]] std::unique_ptr<FrameSource> open_serial_camera(const std::string& port,
                                                              const StreamRequest& request);

}  // namespace ovcam::host
