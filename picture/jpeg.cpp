// Decodes JPEG files with libjpeg, and turns them upright as their EXIF data says.
#include <array>
#include <cstdio>

#include <fmt/format.h>
#include <jpeglib.h>
// It needs jpeglib.h first.
#include <jerror.h>

#include "picture/color_profile.hpp"
#include "picture/file.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"

namespace ovcam {
namespace {

constexpr int exif_marker = JPEG_APP0 + 1;
constexpr int profile_marker = JPEG_APP0 + 2;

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
    jpeg_set_marker_processor(&jpeg_, exif_marker, read_segment);
    jpeg_set_marker_processor(&jpeg_, profile_marker, read_segment);
  }
  ~JpegDecoder() { jpeg_destroy_decompress(&jpeg_); }
  JpegDecoder(const JpegDecoder&) = delete;
  JpegDecoder& operator=(const JpegDecoder&) = delete;

  Still decode() {
    jpeg_stdio_src(&jpeg_, request_.file);
    jpeg_read_header(&jpeg_, TRUE);
    check_picture_size(request_.name, jpeg_.image_width, jpeg_.image_height, max_still_pixels);
    const Orientation turn = orientation_;
    Still still = {.full_size = turn.upright(size_of(jpeg_.image_width, jpeg_.image_height)),
                   .warning = warning_};
    if (request_.depth == StillRequest::Depth::header) {
      return still;
    }
    const bool keeps_pixels = request_.depth == StillRequest::Depth::pixels;
    jpeg_.scale_denom = keeps_pixels ? reduction(still.full_size) : most_reduction;
    jpeg_.out_color_space = jpeg_.num_components == 4 ? JCS_CMYK : JCS_EXT_RGBX;
    jpeg_start_decompress(&jpeg_);
    StillWriter writer(still,
                       keeps_pixels ? size_of(jpeg_.output_width, jpeg_.output_height) : Size{},
                       turn, Alpha::none);
    Bytes row(std::size_t{jpeg_.output_width} * rgba_bytes);
    for (int y = 0; jpeg_.output_scanline < jpeg_.output_height; ++y) {
      JSAMPROW start = row.data();
      jpeg_read_scanlines(&jpeg_, &start, 1);
      if (jpeg_.out_color_space == JCS_CMYK) {
        inks_to_light(row);
      }
      writer.write_row(start, y);
    }
    return still;
  }

 private:
  static constexpr int most_reduction = 8;
  /// A progressive JPEG is held whole while it is decoded.
  static constexpr long max_mebibytes = 160;

  static JpegDecoder& of(void* client_data) { return *static_cast<JpegDecoder*>(client_data); }

  static Size size_of(int width, int height) { return {width, height}; }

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
  static boolean read_segment(j_decompress_ptr jpeg) {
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
    using namespace std::string_view_literals;
    const auto after = [&segment](std::string_view label) {
      const bool has_it =
          segment.size() > label.size() && std::equal(label.begin(), label.end(), segment.begin());
      return has_it ? ByteView(segment).subspan(label.size()) : ByteView();
    };
    JpegDecoder& self = of(jpeg->client_data);
    if (const ByteView exif = after("Exif\0\0"sv); !exif.empty()) {
      self.orientation_ = exif_orientation(exif);
    } else if (const ByteView first = after("ICC_PROFILE\0\1"sv); !first.empty()) {
      self.warning_ = profile_warning(first.subspan(1), self.request_.path);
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

  /// Programs follow Adobe's in storing inks inverted, so that 255 is bare paper.
  static void inks_to_light(Bytes& row) {
    for (std::size_t pixel = 0; pixel < row.size(); pixel += rgba_bytes) {
      for (std::size_t ink = pixel; ink < pixel + 3; ++ink) {
        row[ink] = (row[ink] * row[pixel + 3] + 127) / 255;
      }
    }
  }

  const StillRequest& request_;
  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{};
  Orientation orientation_;
  std::string warning_;
};

}  // namespace

Still decode_jpeg(const StillRequest& request) {
  return JpegDecoder(request).decode();
}

}  // namespace ovcam
