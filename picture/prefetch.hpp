// With many cameras, every picture has left the processor's cache by the time that it is used
// again, and the processor's own guessing stops at each page.
#pragma once

#include "picture/picture.hpp"

namespace ovcam {

/// How far ahead of a loop over rows the request must go, to be there in time.
inline constexpr int rows_ahead = 4;

inline void prefetch(ByteView bytes) {
  constexpr std::size_t cache_line = 64;
  for (std::size_t at = 0; at < bytes.size(); at += cache_line) {
    __builtin_prefetch(&bytes[at]);
  }
}

/// Call it in a loop over the rows, with the present one.
inline void prefetch_after(const Plane& plane, int row) {
  if (row + rows_ahead < plane.height()) {
    prefetch({plane.row(row + rows_ahead), static_cast<std::size_t>(plane.width())});
  }
}

inline void prefetch_after(const Picture& picture, int row) {
  for (const Plane* plane : {&picture.y, &picture.u, &picture.v}) {
    prefetch_after(*plane, row);
  }
}

}  // namespace ovcam
