// The JPEG compression engine, on libjpeg: baseline, with the standard Huffman tables.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "emulator/core/register_file.hpp"
#include "picture/picture.hpp"

namespace ovcam::emulator::ov528 {

/// Luma's 64 entries, then chroma's, each row by row.
using QuantizationTables = std::array<std::uint8_t, 128>;

/// The example tables of the JPEG standard, scaled to one of libjpeg's qualities from 1 to 100.
[[nodiscard]] QuantizationTables tables_of_quality(int quality);

/// The number of 8x8 blocks in a picture.
[[nodiscard]] int blocks_in(Size size, Chroma chroma);

class JpegEngine {
 public:
  /// Several clients hold a length in 16 bits, and no package may have the number F0F0.
  static constexpr std::size_t capacity = 60 * 1024;

  explicit JpegEngine(RegisterFile& registers) : registers_(registers) {}

  void reset() { tables_.fill(0); }
  /// JPQTA was written.
  void select_entry();
  /// JPQTW was written.
  void store_entry(std::uint8_t value);

  /// Replaces `out` by JPHS free bytes and the JPEG from its tables on. False if it does not fit.
  [[nodiscard]] bool encode(const Picture& picture, Bytes& out) const;

 private:
  RegisterFile& registers_;
  QuantizationTables tables_{};
};

}  // namespace ovcam::emulator::ov528
