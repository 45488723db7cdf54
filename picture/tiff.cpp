// Decodes the first page of a TIFF file with libtiff.
#include <array>
#include <bit>
#include <memory>
#include <vector>

#include <fmt/format.h>
#include <tiffio.h>

#include "picture/color_profile.hpp"
#include "picture/file.hpp"
#include "picture/format.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

class TiffDecoder {
 public:
  explicit TiffDecoder(const StillRequest& request) : request_(request) {
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
        TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    // The largest picture as one strip of four 16-bit samples.
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), 8 * max_still_pixels);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_first, &error_);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep_first, nullptr);
    // "m" keeps it from mapping a file that may shrink meanwhile.
    tiff_.reset(TIFFFdOpenExt(::fileno(request.file), "", "rm", options.get()));
    if (!tiff_) {
      refuse_as_broken();
    }
  }

  Still decode() {
    const auto width = tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = tag<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    check_picture_size(request_.name, width, height, max_still_pixels);
    const Size stored = {static_cast<int>(width), static_cast<int>(height)};
    const Orientation turn = numbered_orientation(tag(TIFFTAG_ORIENTATION));
    if ((tag<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0) {
      refuse("it is a camera's raw file, or another TIFF that starts with a small preview",
             "dcraw -c -w -T {} > picture.tiff");
    }
    if (!libtiff_shows_it()) {
      if (!ffmpeg_shows_it()) {
        refuse(fmt::format("it is a TIFF of an unusual kind, with {} samples of {} bits",
                           tag(TIFFTAG_SAMPLESPERPIXEL), tag(TIFFTAG_BITSPERSAMPLE)),
               "convert {}'[0]' picture.png");
      }
      return decode_with_ffmpeg(request_, turn);
    }
    std::uint32_t length = 0;
    const std::uint8_t* profile = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_ICCPROFILE, &length, &profile);
    Still still = {.full_size = turn.upright(stored),
                   .warning = profile_warning({profile, length}, request_.path),
                   .ffmpeg_agrees = ffmpeg_shows_it() && turn == Orientation{}};
    if (request_.depth != StillRequest::Depth::header) {
      const bool keeps_pixels = request_.depth == StillRequest::Depth::pixels;
      read_rows(StillWriter(still, keeps_pixels ? stored : Size{}, turn, alpha()));
    }
    return still;
  }

 private:
  static int keep_first(TIFF* /*tiff*/, void* kept, const char* /*module*/, const char* format,
                        va_list arguments) {
    if (auto* text = static_cast<std::string*>(kept); text != nullptr && text->empty()) {
      std::array<char, 200> message{};
      std::vsnprintf(message.data(), message.size(), format, arguments);
      *text = message.data();
    }
    return 1;
  }

  [[noreturn]] void refuse(std::string_view why, std::string_view command) const {
    throw InputError(fmt::format("cannot show {}: {}; {}", request_.name, why,
                                 conversion_advice(request_.path, command)));
  }

  [[noreturn]] void refuse_as_broken() const {
    throw InputError(fmt::format("cannot read {}: the TIFF is corrupt or cut short ({})",
                                 request_.name, printable(error_)));
  }

  template <class Number = std::uint16_t>
  [[nodiscard]] Number tag(std::uint32_t which) const {
    Number value = 0;
    TIFFGetFieldDefaulted(tiff_.get(), which, &value);
    return value;
  }

  [[nodiscard]] bool is_grey() const { return tag(TIFFTAG_PHOTOMETRIC) <= PHOTOMETRIC_MINISBLACK; }

  /// Of the pixels that libtiff gives.
  [[nodiscard]] Alpha alpha() const {
    std::uint16_t count = 0;
    const std::uint16_t* extra = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &count, &extra);
    if (count == 0 || extra[0] == EXTRASAMPLE_UNSPECIFIED) {
      return Alpha::none;
    }
    const bool is_left_straight = extra[0] == EXTRASAMPLE_UNASSALPHA && is_grey() &&
                                  tag(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
    return is_left_straight ? Alpha::straight : Alpha::premultiplied;
  }

  [[nodiscard]] bool libtiff_shows_it() const {
    std::array<char, 1024> why{};
    const bool keeps_alpha = tag(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_RGB ||
                             (is_grey() && tag(TIFFTAG_BITSPERSAMPLE) == 8);
    return TIFFRGBAImageOK(tiff_.get(), why.data()) != 0 &&
           tag(TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_INT && (alpha() == Alpha::none || keeps_alpha);
  }

  /// It paints some of the rest black or grey, and says nothing.
  [[nodiscard]] bool ffmpeg_shows_it() const {
    constexpr std::array compressions = {
        COMPRESSION_NONE,    COMPRESSION_LZW,  COMPRESSION_PACKBITS,  COMPRESSION_ADOBE_DEFLATE,
        COMPRESSION_DEFLATE, COMPRESSION_LZMA, COMPRESSION_CCITTFAX3, COMPRESSION_CCITTFAX4};
    const int bits = tag(TIFFTAG_BITSPERSAMPLE);
    const int samples = tag(TIFFTAG_SAMPLESPERPIXEL);
    const int colors = tag(TIFFTAG_PHOTOMETRIC);
    const bool is_usual_kind = colors == PHOTOMETRIC_RGB || is_grey() ||
                               (colors == PHOTOMETRIC_PALETTE && samples == 1) ||
                               (colors == PHOTOMETRIC_SEPARATED && samples == 4 && bits == 8);
    return std::ranges::count(compressions, tag(TIFFTAG_COMPRESSION)) > 0 && is_usual_kind &&
           tag(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_UINT && TIFFIsTiled(tiff_.get()) == 0 &&
           TIFFIsBigTIFF(tiff_.get()) == 0 && (bits == 1 || bits == 8 || bits == 16);
  }

  void read_rows(StillWriter writer) {
    static_assert(std::endian::native == std::endian::little, "libtiff packs red in the low byte");
    TIFFRGBAImage image{};
    std::array<char, 1024> why{};
    if (TIFFRGBAImageBegin(&image, tiff_.get(), 1, why.data()) == 0) {
      refuse(fmt::format("it is a TIFF of an unusual kind ({})", printable(why.data())),
             "convert {}'[0]' picture.png");
    }
    const std::unique_ptr<TIFFRGBAImage, decltype(&TIFFRGBAImageEnd)> ending(&image,
                                                                             TIFFRGBAImageEnd);
    // libtiff would only flip it, and cannot turn it.
    image.orientation = image.req_orientation = ORIENTATION_TOPLEFT;
    const auto strip = tag<std::uint32_t>(TIFFIsTiled(tiff_.get()) != 0 ? TIFFTAG_TILELENGTH
                                                                        : TIFFTAG_ROWSPERSTRIP);
    const std::uint32_t step = std::clamp<std::uint32_t>(strip, 1, image.height);
    std::vector<std::uint32_t> pixels(std::size_t{image.width} * step);
    for (std::uint32_t top = 0; top < image.height; top += step) {
      const std::uint32_t rows = std::min(step, image.height - top);
      image.row_offset = static_cast<int>(top);
      if (TIFFRGBAImageGet(&image, pixels.data(), image.width, rows) == 0) {
        refuse_as_broken();
      }
      for (std::size_t y = 0; y < rows; ++y) {
        writer.write_row(reinterpret_cast<const std::uint8_t*>(&pixels[y * image.width]),
                         static_cast<int>(top + y));
      }
    }
  }

  const StillRequest& request_;
  std::string error_;
  /// TIFFClose() would also close the file.
  std::unique_ptr<TIFF, decltype(&TIFFCleanup)> tiff_{nullptr, TIFFCleanup};
};

}  // namespace

Still decode_tiff(const StillRequest& request) {
  return TiffDecoder(request).decode();
}

}  // namespace ovcam
