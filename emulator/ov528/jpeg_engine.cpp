#include "emulator/ov528/jpeg_engine.hpp"

#include <algorithm>

#include "emulator/core/jpeg_compressor.hpp"
#include "emulator/ov528/wide.hpp"

namespace ovcam::emulator::ov528 {
namespace {

constexpr std::size_t marker_length = 2;

void compress_rows(jpeg_compress_struct& jpeg, const Picture& picture) {
  const int width = picture.y.width();
  Bytes pixels(3 * static_cast<std::size_t>(width));
  jpeg_start_compress(&jpeg, TRUE);
  for (int row = 0; row < picture.y.height(); ++row) {
    const std::uint8_t* y = picture.y.row(row);
    const std::uint8_t* cb = picture.u.row(row);
    const std::uint8_t* cr = picture.v.row(row);
    JSAMPROW start = pixels.data();
    for (int x = 0; x < width; ++x) {
      start[3 * x] = y[x];
      start[3 * x + 1] = cb[x / 2];
      start[3 * x + 2] = cr[x / 2];
    }
    jpeg_write_scanlines(&jpeg, &start, 1);
  }
  jpeg_finish_compress(&jpeg);
}

}  // namespace

QuantizationTables tables_of_quality(int quality) {
  JpegCompressor compressor;
  jpeg_set_quality(&compressor.jpeg, quality, TRUE);
  QuantizationTables tables{};
  for (std::size_t index = 0; index < tables.size(); ++index) {
    tables[index] = compressor.table_entry(index);
  }
  return tables;
}

int blocks_in(Size size, Chroma chroma) {
  const int columns = (size.width + 15) / 16;
  return chroma == Chroma::yuv420 ? 6 * columns * ((size.height + 15) / 16)
                                  : 4 * columns * ((size.height + 7) / 8);
}

void JpegEngine::select_entry() {
  registers_.set(field::jqtrd, tables_[registers_.get(field::jpqta) % tables_.size()]);
}

void JpegEngine::store_entry(std::uint8_t value) {
  if (registers_.get(field::jpc) == field::jpeg_update_tables) {
    const std::size_t index = registers_.get(field::jpqta) % tables_.size();
    tables_[index] = value;
    registers_.set(field::jpqta, (index + 1) % tables_.size());
    select_entry();
  }
}

bool JpegEngine::encode(const Picture& picture, Bytes& out) const {
  JpegCompressor compressor;
  jpeg_compress_struct& jpeg = compressor.jpeg;
  jpeg.image_width = picture.y.width();
  jpeg.image_height = picture.y.height();
  jpeg.write_JFIF_header = FALSE;
  const std::size_t fewest_blocks = blocks_in(picture.size(), Chroma::yuv420);
  jpeg.comp_info[0].v_samp_factor = peek(registers_, field::block_count) > fewest_blocks ? 1 : 2;
  for (std::size_t index = 0; index < tables_.size(); ++index) {
    compressor.table_entry(index) = std::max<std::uint8_t>(tables_[index], 1);
  }

  const std::size_t header = std::max<std::size_t>(registers_.get(field::jphs), marker_length);
  out.assign(capacity, 0);
  FixedDestination destination(ByteSpan(out).subspan(header - marker_length));
  jpeg.dest = &destination;
  compress_rows(jpeg, picture);
  if (destination.overflowed) {
    out.clear();
    return false;
  }
  out.resize(capacity - destination.free_in_buffer);
  std::fill_n(out.begin(), header, 0);
  // Lengths count in fours. Fill bytes before EOI leave that marker last, where clients seek it.
  out.insert(out.end() - marker_length, (4 - out.size() % 4) % 4, 0xff);
  return true;
}

}  // namespace ovcam::emulator::ov528
