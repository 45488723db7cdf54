// The SOF and EOF packets that enclose an OV511's frame: eight zeros, then a byte of flags.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "support/bytes.hpp"

namespace ovcam::host::marker {

inline constexpr std::size_t flags_at = 8;
inline constexpr std::size_t sof_size = 9;
/// EOF adds the width and the height, each in blocks, less one.
inline constexpr std::size_t eof_size = 11;

inline constexpr std::uint8_t eof_flag = 0x80;
inline constexpr std::uint8_t compressed_flag = 0x40;
inline constexpr std::uint8_t sampling_field = 0x30;
inline constexpr int sampling_shift = 4;
inline constexpr std::uint8_t always_set = 0x08;

[[nodiscard]] inline bool all_zero(ByteView bytes) {
  return std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte == 0; });
}

[[nodiscard]] inline bool starts_with(ByteView bytes, std::size_t size, std::uint8_t flags) {
  return bytes.size() >= size && (bytes[flags_at] & (eof_flag | always_set)) == flags &&
         all_zero(bytes.first(flags_at));
}

[[nodiscard]] inline bool is_sof(ByteView bytes) {
  return starts_with(bytes, sof_size, always_set);
}

[[nodiscard]] inline bool is_eof(ByteView bytes) {
  return starts_with(bytes, eof_size, eof_flag | always_set);
}

}  // namespace ovcam::host::marker
