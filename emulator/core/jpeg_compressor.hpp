// libjpeg's compressor, for the bridges that send JPEG.
#pragma once

#include <array>
#include <cstdio>
#include <stdexcept>

#include <jpeglib.h>

#include "support/bytes.hpp"

namespace ovcam::emulator {

/// libjpeg's state. Its error handler must not return, so it throws through the library.
struct JpegCompressor {
  JpegCompressor() {
    jpeg.err = jpeg_std_error(&errors);
    errors.error_exit = [](j_common_ptr failed) {
      std::array<char, JMSG_LENGTH_MAX> message{};
      failed->err->format_message(failed, message.data());
      throw std::runtime_error(message.data());
    };
    jpeg_create_compress(&jpeg);
    jpeg.in_color_space = JCS_YCbCr;
    jpeg.input_components = 3;
    jpeg_set_defaults(&jpeg);
    jpeg.dct_method = JDCT_ISLOW;  // the one that gives the same bytes on every processor
  }
  ~JpegCompressor() { jpeg_destroy_compress(&jpeg); }
  JpegCompressor(const JpegCompressor&) = delete;
  JpegCompressor& operator=(const JpegCompressor&) = delete;

  [[nodiscard]] UINT16& table_entry(std::size_t index) const {
    return jpeg.quant_tbl_ptrs[index / DCTSIZE2]->quantval[index % DCTSIZE2];
  }

  jpeg_compress_struct jpeg{};
  jpeg_error_mgr errors{};
};

/// When it is full it starts again, and remembers that.
struct FixedDestination : jpeg_destination_mgr {
  explicit FixedDestination(ByteSpan memory) : jpeg_destination_mgr{}, room(memory) {
    init_destination = [](j_compress_ptr jpeg) { of(jpeg).rewind(); };
    empty_output_buffer = [](j_compress_ptr jpeg) -> boolean {
      of(jpeg).rewind();
      of(jpeg).overflowed = true;
      return TRUE;
    };
    term_destination = [](j_compress_ptr) {};
  }

  static FixedDestination& of(j_compress_ptr jpeg) {
    return *static_cast<FixedDestination*>(jpeg->dest);
  }
  void rewind() {
    next_output_byte = room.data();
    free_in_buffer = room.size();
  }

  ByteSpan room;
  bool overflowed = false;
};

}  // namespace ovcam::emulator
