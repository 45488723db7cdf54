// JPEG pictures one after another, as a webcam sends them and `v4l2-ctl --stream-to` writes them.
#pragma once

#include <filesystem>
#include <memory>

#include "host/verify/recording.hpp"

namespace ovcam::host::verify {

/// Null unless the file begins with a JPEG, and another follows it.
[[nodiscard]] std::unique_ptr<Recording> open_mjpeg(const std::filesystem::path& path);

}  // namespace ovcam::host::verify
