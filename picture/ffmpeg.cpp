#include "picture/ffmpeg.hpp"

#include <fmt/format.h>

#include "picture/container.hpp"

namespace ovcam {
namespace {

constexpr std::string_view scaler_flags = "flags=bicubic+accurate_rnd+bitexact";
constexpr std::string_view to_our_colors = "out_range=full:out_color_matrix=bt601";
constexpr std::string_view as_y4m = "-pix_fmt yuv422p -color_range pc -f yuv4mpegpipe";

/// Diffuse white is 203 cd/m2 (ITU-R BT.2408). The curve leaves all but the highlights alone.
constexpr std::string_view tone_mapping =
    "zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,"
    "tonemap=mobius:param=0.6:desat=0:peak=4.9,zscale=t=iec61966-2-1,format=gbrp,";

std::string fitting_filters(const Fitting& fitting, const VideoTraits& traits) {
  const auto [width, height] = fitting.size;
  const auto [red, green, blue] = fitting.background;
  std::string filters;
  if (traits.transparent) {
    filters += fmt::format(
        "format=rgba,split[top][copy];[copy]lutrgb=r={}:g={}:b={}:a=255[under];"
        "[under][top]overlay=format=rgb,",
        red, green, blue);
  }
  std::string size = fmt::format("{}:{}", width, height);
  if (fitting.fit == Fit::cover) {
    filters += fmt::format("crop='min(iw,max(2,ih*{0}/{1}/sar))':'min(ih,max(2,iw*sar*{1}/{0}))',",
                           width, height);
  } else {
    size =
        fmt::format("'clip(2*round({1}*dar/2),2,{0})':'clip(round({0}/dar),1,{1})'", width, height);
  }
  if (traits.high_dynamic_range) {
    // Scaled first, since tone mapping is slow.
    filters += fmt::format("scale={}:{},format=yuv444p16le,{}", size, scaler_flags, tone_mapping);
    size = "iw:ih";
  }
  filters += fmt::format("scale={}:{}:{}", size, to_our_colors, scaler_flags);
  return filters;
}

FfmpegRun::Options fitted_options(const Fitting& fitting, const VideoTraits& traits) {
  return {.input = traits.decoder.empty() ? "" : "-c:v " + traits.decoder,
          .output = fmt::format("-vf {} {}", fitting_filters(fitting, traits), as_y4m),
          .each_frame_once = traits.animation,
          .max_pixels = traits.animation ? max_still_pixels : max_video_pixels};
}

}  // namespace

FfmpegReader::FfmpegReader(const std::filesystem::path& path)
    : path_(path),
      run_(path, {.output = fmt::format("-vf scale={}:{} {}", to_our_colors, scaler_flags, as_y4m),
                  .each_frame_once = true}) {}

FfmpegReader::FfmpegReader(const std::filesystem::path& path, const Fitting& fitting,
                           const VideoTraits& traits)
    : path_(path), run_(path, fitted_options(fitting, traits)) {}

Y4mReader& FfmpegReader::output() {
  return output_ ? *output_ : output_.emplace(run_.take_output(), run_.name());
}

bool FfmpegReader::read(Picture& picture) {
  if (output().read(picture)) {
    return true;
  }
  run_.finish();
  return false;
}

void FfmpegReader::report_damage() const {
  if (!run_.first_error().empty()) {
    warn_of_damage(path_);
  }
}

}  // namespace ovcam
