#include "picture/still.hpp"

#include <memory>

#include <fcntl.h>
#include <fmt/format.h>

#include "picture/color.hpp"
#include "picture/file.hpp"
#include "picture/format.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

Still decode_still(const std::filesystem::path& path, StillRequest::Depth depth, Size enough) {
  const FileDescriptor file = open_picture_file(path);
  refuse_unsupported_format(path);
  const std::string name = printable(path.native());
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(
      ::fdopen(::fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "rb"), std::fclose);
  if (!stream) {
    throw InputError(fmt::format("cannot read {}: {}", name, error_text(errno)));
  }
  const StillRequest request = {stream.get(), name, depth, enough, path};
  switch (file_format(file)) {
    case FileFormat::png:
      return decode_png(request);
    case FileFormat::jpeg:
      return decode_jpeg(request);
    case FileFormat::webp:
      return decode_webp(request);
    case FileFormat::tiff:
      return decode_tiff(request);
    case FileFormat::gif:
    case FileFormat::bmp:
      return decode_with_ffmpeg(request);
    default:
      throw InputError(
          fmt::format("cannot read {}: it is not a {} picture", name, picture_formats));
  }
}

}  // namespace

StillWriter::StillWriter(Still& still, Size stored, Orientation turn, Alpha alpha)
    : still_(still), stored_(stored), turn_(turn), alpha_(alpha) {
  still.picture.resize(turn.upright(stored), Chroma::yuv444);
  still.alpha.resize(alpha == Alpha::none ? Size{} : still.picture.size());
}

void StillWriter::write_row(const std::uint8_t* rgba, int y, int left, int step) {
  const Size size = still_.picture.size();
  for (int x = left; x < stored_.width; x += step, rgba += rgba_bytes) {
    const auto [across, down] = turn_.upright({x, y});
    const int column = turn_.mirror ? size.width - 1 - across : across;
    const int row = turn_.flip ? size.height - 1 - down : down;
    const int share = alpha_ == Alpha::straight ? rgba[3] : 255;
    const auto over_black = [&](int channel) {
      return static_cast<std::uint8_t>((rgba[channel] * share + 127) / 255);
    };
    const Yuv color = to_yuv({over_black(0), over_black(1), over_black(2)});
    still_.picture.y.row(row)[column] = color.y;
    still_.picture.u.row(row)[column] = color.u;
    still_.picture.v.row(row)[column] = color.v;
    if (alpha_ != Alpha::none) {
      still_.alpha.row(row)[column] = rgba[3];
    }
  }
}

void StillWriter::write_all(const std::uint8_t* rgba) {
  for (int y = 0; y < stored_.height; ++y) {
    write_row(rgba + std::ptrdiff_t{y} * stored_.width * rgba_bytes, y);
  }
}

Still read_still(const std::filesystem::path& path, Size enough) {
  return decode_still(path, StillRequest::Depth::pixels, enough);
}

Still check_still(const std::filesystem::path& path, StillCheck depth) {
  using Depth = StillRequest::Depth;
  return decode_still(path, depth == StillCheck::header ? Depth::header : Depth::check, {});
}

}  // namespace ovcam
