// Decodes the pictures of a serial camera. It shares no code with the emulator.
#pragma once

#include "picture/picture.hpp"
#include "protocol/serial/sent_picture.hpp"

namespace ovcam::host {

/// 4:4:4. A JPEG has the size that its own header gives. Throws CameraError if it is damaged.
[[nodiscard]] Picture decode_picture(const serial::SentPicture& sent);

}  // namespace ovcam::host
