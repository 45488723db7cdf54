// The reference driver for UVC cameras, a short example of what a host must do.
#pragma once

#include <memory>

#include "host/client.hpp"
#include "host/frame_source.hpp"

namespace ovcam::host {

/// Without a size in `request` it takes the camera's default. The camera stops with the result.
/// Throws CameraError, or InputError for a format or size that the camera lacks.
[[nodiscard]] std::unique_ptr<FrameSource> open_uvc_camera(std::unique_ptr<Client> client,
                                                           const StreamRequest& request);

}  // namespace ovcam::host
