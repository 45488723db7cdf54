// Turns the sensor's 4:2:2 pictures into the bytes of a frame.
#pragma once

#include <cstddef>
#include <memory>

#include "picture/picture.hpp"

namespace ovcam::emulator {
struct JpegCompressor;
}  // namespace ovcam::emulator

namespace ovcam::emulator::uvc {

/// Y U Y V for each two pixels, in video's limited range: Y from 16 to 235, U and V to 240.
void encode_yuyv(const Picture& picture, Bytes& frame);

/// Baseline JPEG in 4:2:2 at full range, with its Huffman tables.
class MjpegEncoder {
 public:
  MjpegEncoder();
  ~MjpegEncoder();

  /// A new stream starts at the best quality.
  void reset() { step_ = 0; }
  /// Lowers the quality until the frame has at most `budget` bytes, as far as it can. The width
  /// must be a multiple of 16.
  void encode(const Picture& picture, std::size_t budget, Bytes& frame);

 private:
  /// False if `room` is too small.
  bool compress(const Picture& picture, int quality, ByteSpan& room);

  std::unique_ptr<JpegCompressor> compressor_;
  Bytes output_;
  std::size_t step_ = 0;
};

}  // namespace ovcam::emulator::uvc
