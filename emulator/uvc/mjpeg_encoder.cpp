#include <algorithm>
#include <array>

#include "emulator/core/jpeg_compressor.hpp"
#include "emulator/uvc/encoder.hpp"

namespace ovcam::emulator::uvc {

MjpegEncoder::MjpegEncoder() = default;
MjpegEncoder::~MjpegEncoder() = default;

void MjpegEncoder::encode(const Picture& picture, std::size_t budget, Bytes& frame) {
  constexpr std::array qualities = {85, 70, 50, 30, 15, 5, 1};
  // The lowest quality gets as much room as a YUYV frame, of which it takes a small part.
  const std::size_t most = 2 * picture.y.samples().size();
  output_.resize(std::max(output_.size(), most));
  ByteSpan room;
  for (;; ++step_) {
    const bool is_last = step_ + 1 == qualities.size();
    room = ByteSpan(output_).first(is_last ? most : std::min(budget, most));
    if (compress(picture, qualities.at(step_), room) || is_last) {
      break;
    }
  }
  frame.assign(room.begin(), room.end());
  if (step_ > 0 && frame.size() < std::min(budget, most) / 2) {
    --step_;
  }
}

bool MjpegEncoder::compress(const Picture& picture, int quality, ByteSpan& room) {
  if (!compressor_) {
    compressor_ = std::make_unique<JpegCompressor>();
  }
  jpeg_compress_struct& jpeg = compressor_->jpeg;
  const int height = picture.y.height();
  jpeg.image_width = picture.y.width();
  jpeg.image_height = height;
  jpeg.raw_data_in = TRUE;
  jpeg.comp_info[0].v_samp_factor = 1;
  jpeg_set_quality(&jpeg, quality, TRUE);
  FixedDestination destination(room);
  jpeg.dest = &destination;

  jpeg_start_compress(&jpeg, TRUE);
  const std::array planes = {&picture.y, &picture.u, &picture.v};
  std::array<std::array<JSAMPROW, DCTSIZE>, 3> rows{};
  std::array<JSAMPARRAY, 3> band = {rows[0].data(), rows[1].data(), rows[2].data()};
  for (int top = 0; top < height && !destination.overflowed; top += DCTSIZE) {
    for (std::size_t plane = 0; plane < planes.size(); ++plane) {
      for (int row = 0; row < DCTSIZE; ++row) {
        // libjpeg only reads them.
        rows.at(plane).at(row) =
            const_cast<JSAMPROW>(planes.at(plane)->row(std::min(top + row, height - 1)));  // NOLINT
      }
    }
    jpeg_write_raw_data(&jpeg, band.data(), DCTSIZE);
  }
  if (destination.overflowed) {
    jpeg_abort_compress(&jpeg);
  } else {
    jpeg_finish_compress(&jpeg);
  }
  jpeg.dest = nullptr;
  room = room.first(room.size() - destination.free_in_buffer);
  return !destination.overflowed;
}

}  // namespace ovcam::emulator::uvc
