#include "picture/png.hpp"

#include <fmt/format.h>
#include <png.h>

#include "picture/color.hpp"
#include "picture/color_profile.hpp"
#include "picture/file.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"

namespace ovcam {
namespace {

/// libpng's state. Its error handler must not return, so it throws through the library.
class PngDecoder {
 public:
  explicit PngDecoder(const StillRequest& request)
      : request_(request),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {}
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;

  Still decode() {
    read_header();
    if (request_.depth == StillRequest::Depth::header) {
      return still_;
    }
    const bool has_alpha = (png_get_color_type(png_, info_) & PNG_COLOR_MASK_ALPHA) != 0 ||
                           png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
    StillWriter writer(still_, request_.depth == StillRequest::Depth::pixels ? stored_ : Size{},
                       turn_, has_alpha ? Alpha::straight : Alpha::none);
    png_set_expand(png_);
    png_set_scale_16(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, 0xff, PNG_FILLER_AFTER);
    png_read_update_info(png_, info_);
    if (png_get_interlace_type(png_, info_) == PNG_INTERLACE_NONE) {
      read_pass(writer, 0, 0, 1, 1);
    } else {
      for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass) {
        read_pass(writer, PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass),
                  PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass));
      }
    }
    png_read_end(png_, nullptr);
    return std::move(still_);
  }

 private:
  [[noreturn]] static void fail(png_structp png, png_const_charp message) {
    const StillRequest& request = static_cast<PngDecoder*>(png_get_error_ptr(png))->request_;
    throw InputError(
        std::feof(request.file) != 0
            ? fmt::format("cannot read {}: the PNG is cut short", request.name)
            : fmt::format("cannot read {}: the PNG is corrupt ({})", request.name, message));
  }

  void read_header() {
    png_init_io(png_, request_.file);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    // Text is not used, and can unpack to any size.
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_AS_DEFAULT,
                                reinterpret_cast<png_const_bytep>("eXIf\0gAMA\0iCCP\0sRGB"), 4);
    png_read_info(png_, info_);
    stored_ = {static_cast<int>(png_get_image_width(png_, info_)),
               static_cast<int>(png_get_image_height(png_, info_))};
    check_picture_size(request_.name, stored_.width, stored_.height, max_still_pixels);
    png_bytep exif = nullptr;
    png_uint_32 length = 0;
    png_get_eXIf_1(png_, info_, &length, &exif);
    turn_ = exif_orientation({exif, length});
    still_.full_size = turn_.upright(stored_);
    still_.warning = color_warning();
  }

  [[nodiscard]] std::string color_warning() const {
    png_charp name = nullptr;
    int compression = 0;
    png_bytep profile = nullptr;
    png_uint_32 length = 0;
    if (png_get_iCCP(png_, info_, &name, &compression, &profile, &length) != 0) {
      return profile_warning({profile, length}, request_.path);
    }
    double gamma = 0;
    return png_get_gAMA(png_, info_, &gamma) != 0 ? gamma_warning(1 / gamma, request_.path) : "";
  }

  void read_pass(StillWriter& writer, int left, int top, int x_step, int y_step) {
    Bytes row(static_cast<std::size_t>(stored_.width) * rgba_bytes);
    for (int y = top; y < stored_.height && left < stored_.width; y += y_step) {
      png_read_row(png_, row.data(), nullptr);
      writer.write_row(row.data(), y, left, x_step);
    }
  }

  const StillRequest& request_;
  png_structp png_;
  png_infop info_;
  Size stored_;
  Orientation turn_;
  Still still_;
};

}  // namespace

Still decode_png(const StillRequest& request) {
  return PngDecoder(request).decode();
}

Bytes encode_png(const Picture& picture, PngGoal goal) {
  const Bytes rgb = to_rgb(picture);
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = static_cast<png_uint_32>(picture.y.width()),
                     .height = static_cast<png_uint_32>(picture.y.height()),
                     .format = PNG_FORMAT_RGB,
                     .flags = goal == PngGoal::fast ? PNG_IMAGE_FLAG_FAST : 0U};
  png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
  Bytes file(length);
  if (png_image_write_to_memory(&image, file.data(), &length, 0, rgb.data(), 0, nullptr) == 0) {
    throw std::runtime_error(fmt::format("cannot make a PNG: {}", image.message));
  }
  file.resize(length);
  return file;
}

void write_png(const std::filesystem::path& path, const Picture& picture) {
  const Bytes file = encode_png(picture);
  write_fully(create_file(path), file, path.native());
}

}  // namespace ovcam
