// Decodes a frame of any camera.
#pragma once

#include <optional>

#include "picture/picture.hpp"
#include "protocol/encoded_frame.hpp"

namespace ovcam::host {

/// Nothing if no part of it can be read. Throws CameraError for a JPEG that is beyond repair.
[[nodiscard]] std::optional<Picture> decode_any(const EncodedFrame& frame);

}  // namespace ovcam::host
