// What still.cpp asks of the decoder for each file format.
#pragma once

#include <cstdio>
#include <string>

#include "picture/still.hpp"

namespace ovcam {

struct StillRequest {
  enum class Depth { header, check, pixels };
  std::FILE* file;
  std::string name;
  Depth depth;
  Size enough;
};

// Both fill in `full_size`, and the rest only for Depth::pixels.
[[nodiscard]] Still decode_png(const StillRequest& request);
[[nodiscard]] Still decode_jpeg(const StillRequest& request);

}  // namespace ovcam
