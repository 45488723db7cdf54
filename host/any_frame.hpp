// Decodes a frame of any camera.
#pragma once

#include <optional>

#include "picture/picture.hpp"
#include "protocol/encoded_frame.hpp"

namespace ovcam::host {

/// Nothing if no part of it can be read. Throws CameraError for a JPEG that is beyond repair.
[[nodiscard]] std::optional<Picture> decode_any(const EncodedFrame& frame);

// These two throw CameraError with the reason.

[[nodiscard]] Picture decode_jpeg_frame(ByteView bytes);
/// At full range, whatever the format's own.
[[nodiscard]] Picture decode_uvc_frame(uvc::Format format, Size size, ByteView bytes);

}  // namespace ovcam::host
