// What passes the seam of a bridge with SeamKind::jpeg.
#pragma once

#include "support/bytes.hpp"

namespace ovcam::emulator {

/// A JPEG that has just been encoded. A tap changes its length only by a multiple of 4.
struct EncodedJpeg {
  Bytes* bytes = nullptr;
};

}  // namespace ovcam::emulator
