// Reads 8x8 blocks of samples from an OV511's picture data.
#pragma once

#include <array>
#include <cstdint>

#include "support/bytes.hpp"

namespace ovcam::host {

inline constexpr int block_side = 8;
/// Rows first.
using Block = std::array<std::uint8_t, 64>;

/// Each read is false, with the block unchanged, if the data ends first.
class BlockReader {
 public:
  explicit BlockReader(ByteView data) : rest_(data) {}

  [[nodiscard]] bool read_raw(Block& block);
  /// One block of OmniCE.
  [[nodiscard]] bool read_compressed(const std::array<std::uint8_t, 64>& shifts, Block& block);

  [[nodiscard]] ByteView rest() const { return rest_; }

 private:
  /// Nothing at all if fewer than `count` bytes are left.
  ByteView take(std::size_t count);

  ByteView rest_;
};

}  // namespace ovcam::host
