// A frame on its way through the chip, and the shape that its format gives it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "picture/picture.hpp"

namespace ovcam::emulator::ov511 {

inline constexpr int block_side = 8;
inline constexpr int block_samples = block_side * block_side;
inline constexpr int max_width = 1024;
/// The bytes of the SOF packet that precede the picture.
inline constexpr std::size_t sof_length = 9;
/// libv4l deletes every aligned run of this many zeros from a frame, as padding.
inline constexpr std::size_t padding_run = 32;

/// The values are those of bits 5-4 in SOF and EOF. No source gives them; they are our choice.
enum class Sampling : std::uint8_t { yuv422, yuv420, y400 };

struct SamplingTraits {
  std::string_view name;
  /// The size of the DRAM's luma partition (table 2). Its "344K" is 336 x 1024.
  int max_pixels;
  /// A strip is a row of segments: the unit in which frames enter and leave the DRAM.
  Size segment;
  int luma_blocks;    // in a segment
  int chroma_blocks;  // likewise, U and V together
};

inline constexpr std::array<SamplingTraits, 3> sampling_traits = {{
    {"4:2:2", 256 * 1024, {16, 8}, 2, 2},
    {"4:2:0", 336 * 1024, {16, 16}, 4, 2},
    {"4:0:0", 512 * 1024, {8, 8}, 1, 0},
}};

/// Width and height are multiples of 8. A size that is no whole number of segments is padded.
struct Layout {
  Size size;
  Sampling sampling = Sampling::yuv422;

  [[nodiscard]] constexpr const SamplingTraits& traits() const {
    return sampling_traits[static_cast<std::size_t>(sampling)];
  }
  [[nodiscard]] constexpr bool has_chroma() const { return traits().chroma_blocks > 0; }
  [[nodiscard]] constexpr int strip_lines() const { return traits().segment.height; }
  [[nodiscard]] constexpr int strips() const {
    return (size.height + strip_lines() - 1) / strip_lines();
  }
  [[nodiscard]] constexpr int segments_per_strip() const {
    return (size.width + traits().segment.width - 1) / traits().segment.width;
  }
  [[nodiscard]] constexpr int blocks_per_strip() const {
    return segments_per_strip() * (traits().luma_blocks + traits().chroma_blocks);
  }
  [[nodiscard]] constexpr int blocks() const { return strips() * blocks_per_strip(); }
  [[nodiscard]] constexpr int luma_stride() const {
    return segments_per_strip() * traits().segment.width;
  }
  [[nodiscard]] constexpr int chroma_stride() const { return segments_per_strip() * block_side; }
  /// How many strips of this width the DRAM holds.
  [[nodiscard]] constexpr int dram_strips() const {
    return traits().max_pixels / (luma_stride() * strip_lines());
  }
  bool operator==(const Layout&) const = default;
};

struct Frame {
  /// Counts the frames that the DRAM has accepted, as the stamp does.
  std::int64_t number = 0;
  Layout layout;
  bool compressed = false;
  bool snapshot = false;
  bool odd_field = false;
  /// Where its first strip lies in the DRAM's ring.
  std::int64_t first_strip = 0;
};

}  // namespace ovcam::emulator::ov511
