#include "picture/ffmpeg_pictures.hpp"

#include <sstream>

#include <fmt/format.h>

#include "picture/still_decoder.hpp"
#include "support/error.hpp"

namespace ovcam {

FfmpegPictures::FfmpegPictures(const std::filesystem::path& path, Orientation turn)
    : run_(path, {.input = "-noautorotate",
                  .output = "-sws_flags bicubic+accurate_rnd+bitexact "
                            "-pix_fmt rgba -c:v pam -f image2pipe",
                  .each_frame_once = true,
                  .max_pixels = max_still_pixels}),
      output_(run_.take_output()),
      turn_(turn) {}

/// A PAM header has lines such as "WIDTH 64".
std::optional<Size> FfmpegPictures::read_header() {
  std::string header;
  for (std::uint8_t letter = 0; !header.ends_with("ENDHDR\n");
       header += static_cast<char>(letter)) {
    if (read_fully(output_, {&letter, 1}, run_.name()) == 0) {
      return std::nullopt;
    }
  }
  Size size;
  std::string word;
  std::istringstream(header) >> word >> word >> size.width >> word >> size.height;
  check_picture_size(run_.name(), size.width, size.height, max_still_pixels);
  return size;
}

bool FfmpegPictures::read(Still& still) {
  const std::optional<Size> stored = read_header();
  if (!stored) {
    run_.finish();
    return false;
  }
  StillWriter writer(still, *stored, turn_, Alpha::straight);
  Bytes row(static_cast<std::size_t>(stored->width) * rgba_bytes);
  for (int y = 0; y < stored->height; ++y) {
    if (read_fully(output_, row, run_.name()) < row.size()) {
      throw InputError(fmt::format("cannot read {}: ffmpeg has stopped", run_.name()));
    }
    writer.write_row(row.data(), y);
  }
  if (const std::string error = run_.first_error(); !error.empty()) {
    throw InputError(fmt::format("cannot read {}: it is corrupt or cut short, and ffmpeg says: {}",
                                 run_.name(), error));
  }
  still.full_size = still.picture.size();
  return true;
}

Still decode_with_ffmpeg(const StillRequest& request, Orientation turn) {
  Still still = {.ffmpeg_agrees = turn == Orientation{}};
  FfmpegPictures(request.path, turn).read(still);
  if (request.depth != StillRequest::Depth::pixels) {
    return {.full_size = still.full_size, .ffmpeg_agrees = still.ffmpeg_agrees};
  }
  return still;
}

}  // namespace ovcam
