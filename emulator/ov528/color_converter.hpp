// The colour conversion of raw pictures. docs/serial.md gives the layouts.
#pragma once

#include "emulator/core/register_file.hpp"
#include "picture/picture.hpp"

namespace ovcam::emulator::ov528 {

/// Replaces `out` by `picture`, in the format that CCC selects. It is 4:2:2, and its width is a
/// multiple of 4.
void convert_colors(const RegisterFile& registers, const Picture& picture, Bytes& out);

}  // namespace ovcam::emulator::ov528
