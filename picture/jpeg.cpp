// Decodes JPEG files with libjpeg, and turns them upright as their EXIF data says.
#include <array>
#include <cstdio>

#include <fmt/core.h>
#include <jpeglib.h>
// It needs jpeglib.h first.
#include <jerror.h>

#include "picture/color.hpp"
#include "picture/file.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"

namespace ovcam {
namespace {

constexpr int exif_marker = JPEG_APP0 + 1;

/// How to get from a stored pixel's place to its upright one, in this order.
struct Orientation {
  bool transpose = false;
  bool mirror = false;
  bool flip = false;
};

/// EXIF is a small TIFF file. Like viewers, this takes one that makes no sense as upright.
Orientation exif_orientation(ByteView tiff) {
  constexpr std::size_t orientation_tag = 0x112;
  constexpr std::size_t entry_length = 12;
  static constexpr auto orientations = std::to_array<Orientation>({
      {},
      {},
      {.mirror = true},
      {.mirror = true, .flip = true},
      {.flip = true},
      {.transpose = true},
      {.transpose = true, .mirror = true},
      {.transpose = true, .mirror = true, .flip = true},
      {.transpose = true, .flip = true},
  });
  const auto number = [tiff](std::size_t offset, std::size_t length) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < length && offset + length <= tiff.size(); ++i) {
      value = value << 8 | tiff[offset + (tiff[0] == 'M' ? i : length - 1 - i)];
    }
    return value;
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + i * entry_length;
    if (number(entry, 2) == orientation_tag && number(entry + 8, 2) < orientations.size()) {
      return orientations[number(entry + 8, 2)];
    }
  }
  return {};
}

/// libjpeg's state. Its error handler must not return, so it throws through the library.
class JpegDecoder {
 public:
  explicit JpegDecoder(const StillRequest& request) : request_(request) {
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_.client_data = this;
    errors_.error_exit = fail;
    errors_.emit_message = judge_warning;
    jpeg_create_decompress(&jpeg_);
    jpeg_.mem->max_memory_to_use = max_mebibytes << 20;
    progress_.progress_monitor = limit_scans;
    jpeg_.progress = &progress_;
    jpeg_set_marker_processor(&jpeg_, exif_marker, read_exif);
  }
  ~JpegDecoder() { jpeg_destroy_decompress(&jpeg_); }
  JpegDecoder(const JpegDecoder&) = delete;
  JpegDecoder& operator=(const JpegDecoder&) = delete;

  Still decode() {
    jpeg_stdio_src(&jpeg_, request_.file);
    jpeg_read_header(&jpeg_, TRUE);
    check_picture_size(request_.name, jpeg_.image_width, jpeg_.image_height, max_still_pixels);
    const Orientation turn = orientation_;
    Still still = {.full_size = upright(turn, jpeg_.image_width, jpeg_.image_height)};
    if (request_.depth == StillRequest::Depth::header) {
      return still;
    }
    const bool keeps_pixels = request_.depth == StillRequest::Depth::pixels;
    jpeg_.scale_denom = keeps_pixels ? reduction(still.full_size) : most_reduction;
    jpeg_.out_color_space = jpeg_.num_components == 4 ? JCS_CMYK : JCS_RGB;
    jpeg_start_decompress(&jpeg_);
    if (keeps_pixels) {
      still.picture.resize(upright(turn, jpeg_.output_width, jpeg_.output_height), Chroma::yuv444);
    }
    Bytes row(std::size_t{jpeg_.output_width} * jpeg_.output_components);
    for (int y = 0; jpeg_.output_scanline < jpeg_.output_height; ++y) {
      JSAMPROW start = row.data();
      jpeg_read_scanlines(&jpeg_, &start, 1);
      if (keeps_pixels) {
        store_row(start, y, turn, still.picture);
      }
    }
    return still;
  }

 private:
  static constexpr int most_reduction = 8;
  /// A progressive JPEG is held whole while it is decoded.
  static constexpr long max_mebibytes = 160;

  static JpegDecoder& of(void* client_data) { return *static_cast<JpegDecoder*>(client_data); }

  static Size upright(Orientation turn, int width, int height) {
    return turn.transpose ? Size{height, width} : Size{width, height};
  }

  [[noreturn]] static void fail(j_common_ptr jpeg) {
    std::array<char, JMSG_LENGTH_MAX> message{};
    jpeg->err->format_message(jpeg, message.data());
    const std::string& name = of(jpeg->client_data).request_.name;
    if (jpeg->err->msg_code == JERR_NO_BACKING_STORE) {
      throw InputError(fmt::format(
          "{} is too large: a progressive JPEG may take {} MiB to decode; scale it down", name,
          max_mebibytes));
    }
    throw InputError(jpeg->err->msg_code == JWRN_JPEG_EOF
                         ? fmt::format("cannot read {}: the JPEG is cut short", name)
                         : fmt::format("cannot read {} as a JPEG: {}", name, message.data()));
  }

  /// libjpeg only warns where pixels are lost, and paints them grey.
  static void judge_warning(j_common_ptr jpeg, int level) {
    constexpr std::array harmless = {JWRN_EXTRANEOUS_DATA, JWRN_JFIF_MAJOR, JWRN_ADOBE_XFORM,
                                     JWRN_NOT_SEQUENTIAL};
    if (level < 0 && std::ranges::find(harmless, jpeg->err->msg_code) == harmless.end()) {
      fail(jpeg);
    }
  }

  /// A few bytes make a scan, and each costs a pass over the whole picture.
  static void limit_scans(j_common_ptr jpeg) {
    constexpr int max_scans = 100;
    const JpegDecoder& self = of(jpeg->client_data);
    if (self.jpeg_.input_scan_number > max_scans) {
      throw InputError(fmt::format("cannot read {}: it has over {} scans; save it again",
                                   self.request_.name, max_scans));
    }
  }

  /// Stands in for jpeg_save_markers(), which would keep any number of segments in memory.
  static boolean read_exif(j_decompress_ptr jpeg) {
    const auto next_byte = [jpeg] {
      if (jpeg->src->bytes_in_buffer == 0) {
        jpeg->src->fill_input_buffer(jpeg);
      }
      --jpeg->src->bytes_in_buffer;
      return *jpeg->src->next_input_byte++;
    };
    const int high = next_byte();
    Bytes segment(std::max(high * 256 + next_byte() - 2, 0));
    std::ranges::generate(segment, next_byte);
    constexpr std::array<std::uint8_t, 6> signature = {'E', 'x', 'i', 'f', 0, 0};
    if (segment.size() > signature.size() &&
        std::equal(signature.begin(), signature.end(), segment.begin())) {
      of(jpeg->client_data).orientation_ =
          exif_orientation(ByteView(segment).subspan(signature.size()));
    }
    return TRUE;
  }

  /// Leaves twice the size that is needed, since this reduction is a poorer filter than ours.
  [[nodiscard]] int reduction(Size size) const {
    const Size enough = request_.enough;
    int factor = 1;
    while (enough != Size{} && factor < most_reduction && size.width >= 4 * factor * enough.width &&
           size.height >= 4 * factor * enough.height) {
      factor *= 2;
    }
    return factor;
  }

  [[nodiscard]] Rgb color_of(const std::uint8_t* pixel) const {
    if (jpeg_.out_color_space == JCS_RGB) {
      return {pixel[0], pixel[1], pixel[2]};
    }
    // Programs follow Adobe's in storing inks inverted, so that 255 is bare paper.
    const auto light = [pixel](int ink) {
      return static_cast<std::uint8_t>((pixel[ink] * pixel[3] + 127) / 255);
    };
    return {light(0), light(1), light(2)};
  }

  void store_row(const std::uint8_t* pixel, int row, Orientation turn, Picture& picture) const {
    const int columns = static_cast<int>(jpeg_.output_width);
    for (int column = 0; column < columns; ++column, pixel += jpeg_.output_components) {
      const Size place = upright(turn, column, row);
      const int x = turn.mirror ? picture.y.width() - 1 - place.width : place.width;
      const int y = turn.flip ? picture.y.height() - 1 - place.height : place.height;
      const Yuv color = to_yuv(color_of(pixel));
      picture.y.row(y)[x] = color.y;
      picture.u.row(y)[x] = color.u;
      picture.v.row(y)[x] = color.v;
    }
  }

  const StillRequest& request_;
  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{};
  Orientation orientation_;
};

}  // namespace

Still decode_jpeg(const StillRequest& request) {
  return JpegDecoder(request).decode();
}

}  // namespace ovcam
