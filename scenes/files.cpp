#include "scenes/files.hpp"

#include <fmt/format.h>

#include "picture/file.hpp"
#include "scenes/decoders.hpp"
#include "scenes/video.hpp"

namespace ovcam::scenes {
namespace {

/// Version 0.1.0 played some stills as videos, so ffmpeg scaled them. Those that it showed rightly
/// keep their bytes.
bool is_scaled_by_ffmpeg(const Still& still, const Fitting& fitting) {
  const auto [width, height] = still.full_size;
  return still.ffmpeg_agrees && fitting.fit == Fit::cover && width * height <= max_video_pixels &&
         std::min(width, height) >= 2 &&
         std::ranges::all_of(still.alpha.samples(), [](int alpha) { return alpha == 255; }) &&
         find_program("ffmpeg");
}

Still load_still(const std::filesystem::path& path, const Fitting& fitting) {
  const Still whole = read_still(path, fitting.size);
  Still fitted;
  if (!is_scaled_by_ffmpeg(whole, fitting) ||
      !FfmpegReader(path, fitting, {}).read(fitted.picture)) {
    fit_still(whole, fitting, fitted.picture);
  }
  return fitted;
}

}  // namespace

Composition open_file(const Spec& spec, Size size, FailureReport report) {
  const auto info = file_info(spec.file);
  const Spec settings = resolve_parameters(spec, file_parameters(info->kind));
  const Fitting fitting = {size, settings.fit == "contain" ? Fit::contain : Fit::cover,
                           *settings.background};
  const std::string key = fmt::format("file {}x{} {} {} {}", size.width, size.height, *settings.fit,
                                      color_text(fitting.background), file_key(spec.file));
  if (info->kind == FileKind::picture) {
    return {.still = shared_still(key, [&] { return load_still(spec.file, fitting); })};
  }
  const auto open = [path = spec.file, info, fitting] {
    return make_decoder(path, *info, fitting);
  };
  const auto rate = settings.rate ? std::optional(frame_rate(*settings.rate)) : std::nullopt;
  return {.moving = play_video({key, size, open}, rate, std::move(report))};
}

}  // namespace ovcam::scenes
