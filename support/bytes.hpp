// The project's words for runs of bytes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ovcam {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;
using ByteSpan = std::span<std::uint8_t>;

/// Of up to 8 bytes, the lowest first.
[[nodiscard]] constexpr std::uint64_t little_endian(ByteView bytes) {
  std::uint64_t value = 0;
  for (std::size_t index = bytes.size(); index-- > 0;) {
    value = value << 8 | bytes[index];
  }
  return value;
}

constexpr void put_little_endian(std::uint64_t value, ByteSpan bytes) {
  for (std::uint8_t& byte : bytes) {
    byte = value & 0xff;
    value >>= 8;
  }
}

}  // namespace ovcam
