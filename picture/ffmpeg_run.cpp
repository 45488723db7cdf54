#include "picture/ffmpeg_run.hpp"

#include <array>
#include <sstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "picture/format.hpp"
#include "picture/y4m.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

/// ffmpeg gets an open file and never its name, which it could take for an option, an address or
/// a pattern.
constexpr int input_number = 3;
constexpr std::string_view input_url = "file:/dev/fd/3";
/// Formats that hold their own pictures. Playlists are left out, since they name other files.
constexpr std::string_view self_contained_formats =
    "mov,matroska,avi,mpeg,mpegts,flv,ogg,asf,nut,ivf,mxf,dv,rm,wtv,gxf,swf,smjpeg,yuv4mpegpipe,"
    "h261,h263,h264,hevc,vvc,av1,obu,m4v,mpegvideo,vc1,dirac,dnxhd,mjpeg,mpjpeg,jpeg_pipe,gif,"
    "gif_pipe,apng,bmp_pipe,tiff_pipe,webp_pipe,j2k_pipe,jpegxl_pipe,qoi_pipe,pam_pipe,pbm_pipe,"
    "pgm_pipe,ppm_pipe";
constexpr std::chrono::seconds ffmpeg_patience{30};
constexpr int messages_length = 1 << 18;

/// ffmpeg 4 has only the older name, and ffmpeg 9 only the newer.
std::string_view passthrough_option() {
  static const bool has_newer = [] {
    const FileDescriptor nowhere(::open("/dev/null", O_WRONLY | O_CLOEXEC));
    return Process(
               {.arguments = {"ffmpeg", "-fps_mode", "passthrough", "-version"},
                .descriptors = {{STDOUT_FILENO, nowhere.get()}, {STDERR_FILENO, nowhere.get()}}})
               .wait_for(ffmpeg_patience) == 0;
  }();
  return has_newer ? "-fps_mode passthrough" : "-vsync passthrough";
}

}  // namespace

FfmpegRun::FfmpegRun(const std::filesystem::path& path, const Options& options)
    : path_(path),
      name_(printable(path.native())),
      max_pixels_(options.max_pixels),
      messages_(::memfd_create("ffmpeg", MFD_CLOEXEC | MFD_ALLOW_SEALING)) {
  const FileDescriptor input = open_regular_file(path);
  if (!find_program("ffmpeg")) {
    throw InputError(fmt::format(
        "cannot read {}: a GIF, a BMP, an animated PNG or a video other than Y4M needs ffmpeg; "
        "install that",
        name_));
  }
  // A socket, unlike a pipe, has a time limit for reading.
  std::array<int, 2> ends{};
  if (!messages_ || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start ffmpeg");
  }
  output_ = FileDescriptor(ends[0]);
  const FileDescriptor far_end(ends[1]);
  const timeval limit = {.tv_sec = ffmpeg_patience.count()};
  ::setsockopt(output_.get(), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
  // Messages past the sealed length are lost, so they never fill memory or block ffmpeg.
  if (::ftruncate(messages_.get(), messages_length) == 0) {
    ::fcntl(messages_.get(), F_ADD_SEALS, F_SEAL_GROW);
  }

  Process::Options child = {.environment = {{"AV_LOG_FORCE_NOCOLOR", "1"}},
                            .descriptors = {{STDOUT_FILENO, far_end.get()},
                                            {STDERR_FILENO, messages_.get()},
                                            {input_number, input.get()}}};
  std::istringstream words(fmt::format(
      "ffmpeg -nostdin -hide_banner -nostats -loglevel level+error -protocol_whitelist file "
      "-format_whitelist {} -max_pixels {} -threads 1 -filter_threads 1 -flags +bitexact "
      "-idct simple {} -i {} -map 0:V:0 {} {} pipe:1",
      self_contained_formats, max_pixels_, options.input, input_url,
      options.each_frame_once ? passthrough_option() : "", options.output));
  for (std::string word; words >> word;) {
    child.arguments.push_back(word);
  }
  process_.emplace(child);
}

FileDescriptor FfmpegRun::take_output() {
  char first = 0;
  if (::recv(output_.get(), &first, 1, MSG_PEEK) == 0) {
    finish();
    throw InputError(fmt::format("cannot read {}: ffmpeg finds no frame in it", name_));
  }
  return std::move(output_);
}

void FfmpegRun::finish() {
  const std::optional<int> status = process_->wait_for(ffmpeg_patience);
  const std::string text = messages();
  const auto mentions = [&](std::string_view sign) { return text.find(sign) != text.npos; };
  if (mentions("ended prematurely") || mentions(": partial file") || mentions("moov atom not")) {
    throw TruncatedVideo(fmt::format("cannot read {}: the video is cut short", name_));
  }
  if (status == 0) {
    return;
  }
  if (mentions("exceeds specified max pixel count")) {
    throw InputError(fmt::format(
        "{} is too large: the limit for {} is {} million pixels; scale it down", name_,
        max_pixels_ == max_video_pixels ? "video" : "a picture", max_pixels_ / 1'000'000));
  }
  if (mentions("Format not on whitelist")) {
    throw InputError(fmt::format("cannot read {}: it is a playlist, or in an unusual format; {}",
                                 name_, conversion_advice(path_, "ffmpeg -i {} video.mp4")));
  }
  const std::string cause = !status                          ? "does not finish with it"
                            : mentions("matches no streams") ? "finds no video in it"
                                                             : "says: " + first_error();
  if (is_picture(path_)) {
    throw InputError(
        fmt::format("cannot read {}: it is corrupt or cut short, and ffmpeg {}", name_, cause));
  }
  throw InputError(
      fmt::format("cannot read {}: it is not {}, and ffmpeg {}; if it is a picture, {}", name_,
                  picture_formats, cause, conversion_advice(path_)));
}

std::string FfmpegRun::messages() const {
  const std::string text = read_at(messages_, 0, messages_length);
  return text.substr(0, text.find('\0'));
}

std::string FfmpegRun::first_error() const {
  const std::string text = messages();
  const std::size_t label = std::min(text.find("[error] "), text.find("[fatal] "));
  if (label == text.npos) {
    return "";
  }
  std::string_view line = std::string_view(text).substr(text.find(' ', label) + 1);
  line.remove_prefix(line.starts_with(input_url) ? input_url.size() + 2 : 0);
  return printable(line.substr(0, line.find('\n')));
}

}  // namespace ovcam
