// The 256K x 16 DRAM and its partitions (datasheet, 2.2.2).
//
// The memory map is one of the missing figures. Here the Y, U and V partitions follow each other,
// and each is a ring of strips, so that a frame may begin while the last is still being read.
#pragma once

#include <cstddef>
#include <cstdint>

#include "emulator/board/usb_bridge.hpp"
#include "emulator/core/seam.hpp"
#include "emulator/ov511/frame.hpp"
#include "support/bytes.hpp"

namespace ovcam::emulator::ov511 {

/// The cells of one strip. Rows are the layout's luma_stride() and chroma_stride() long.
struct Strip {
  ByteSpan y;
  ByteSpan u;
  ByteSpan v;
};

class Dram {
 public:
  static constexpr std::size_t size = 512 * 1024;
  /// How far a vector load may reach past the end of a strip.
  static constexpr std::size_t overreach = 64;

  /// The strip at `position`, which counts on past the end of the ring.
  [[nodiscard]] Strip strip(const Layout& layout, std::int64_t position) {
    const auto slot = static_cast<std::size_t>(position % layout.dram_strips());
    const std::size_t luma = layout.luma_stride() * layout.strip_lines();
    const std::size_t chroma = layout.has_chroma() ? layout.chroma_stride() * block_side : 0;
    const std::size_t u_partition = layout.traits().max_pixels;
    const std::size_t v_partition = u_partition + (size - u_partition) / 2;
    const ByteSpan cells(cells_);
    return {cells.subspan(slot * luma, luma), cells.subspan(u_partition + slot * chroma, chroma),
            cells.subspan(v_partition + slot * chroma, chroma)};
  }

  /// Follows the filling of a strip.
  void written(const Strip& strip) {
    for (const ByteSpan bytes : {strip.y, strip.u, strip.v}) {
      if (!bytes.empty()) {
        writes.pass({static_cast<std::size_t>(bytes.data() - cells_.data()), bytes});
      }
    }
  }

  Seam<DramWrite> writes;

 private:
  Bytes cells_ = Bytes(size + overreach);
};

}  // namespace ovcam::emulator::ov511
