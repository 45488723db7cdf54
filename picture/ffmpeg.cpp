#include "picture/ffmpeg.hpp"

#include <array>
#include <sstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "picture/file.hpp"
#include "support/process.hpp"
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

/// One run of ffmpeg on one file.
class FfmpegRun {
 public:
  /// `output_options` are split at spaces.
  FfmpegRun(const std::filesystem::path& path, const std::string& output_options)
      : name_(printable(path.native())) {
    const FileDescriptor input = open_regular_file(path);
    if (!find_program("ffmpeg")) {
      throw InputError(fmt::format(
          "cannot read {}: it is not PNG, JPEG or Y4M, and other video needs ffmpeg; install that",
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

    Process::Options options = {.environment = {{"AV_LOG_FORCE_NOCOLOR", "1"}},
                                .descriptors = {{STDOUT_FILENO, far_end.get()},
                                                {STDERR_FILENO, messages_.get()},
                                                {input_number, input.get()}}};
    std::istringstream words(
        fmt::format("ffmpeg -nostdin -loglevel error -protocol_whitelist file -format_whitelist {} "
                    "-max_pixels {} -threads 1 -filter_threads 1 -flags +bitexact -idct simple "
                    "-i {} -map 0:V:0 {} pipe:1",
                    self_contained_formats, max_video_pixels, input_url, output_options));
    for (std::string word; words >> word;) {
      options.arguments.push_back(word);
    }
    process_.emplace(options);
  }

  FileDescriptor take_output() { return std::move(output_); }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Call it when the output has ended. Throws if ffmpeg failed, or met the file's end too early.
  void finish() {
    const std::optional<int> status = process_->wait_for(ffmpeg_patience);
    std::string text(messages_length, '\0');
    text.resize(std::max<ssize_t>(::pread(messages_.get(), text.data(), text.size(), 0), 0));
    text.resize(std::min(text.find('\0'), text.size()));
    const auto mentions = [&](std::string_view sign) { return text.find(sign) != text.npos; };
    if (mentions("ended prematurely") || mentions("partial file") || mentions("moov atom not")) {
      throw TruncatedVideo(fmt::format("cannot read {}: the video is cut short", name_));
    }
    if (status == 0) {
      return;
    }
    if (mentions("Format not on whitelist")) {
      throw InputError(fmt::format(
          "cannot read {}: it is a playlist, or no usual video format; convert it to MP4 or Y4M",
          name_));
    }
    if (mentions("exceeds specified max pixel count")) {
      throw InputError(
          fmt::format("{} is too large: the limit for video is {} million pixels; scale it down",
                      name_, max_video_pixels / 1'000'000));
    }
    throw InputError(fmt::format("cannot read {}: it is not PNG, JPEG or Y4M, and ffmpeg {}", name_,
                                 !status ? "does not finish with it"
                                 : mentions("matches no streams")
                                     ? "finds no video in it"
                                     : "says: " + first_message(text)));
  }

 private:
  static constexpr int messages_length = 16384;

  /// Without the label that says which part of ffmpeg speaks.
  static std::string first_message(const std::string& text) {
    std::string line = text.substr(0, text.find('\n'));
    const std::size_t label = line.find(line.starts_with('[') ? "] " : ": ");
    if (label != line.npos && (line.starts_with('[') || line.starts_with(input_url))) {
      line.erase(0, label + 2);
    }
    return printable(line);
  }

  std::string name_;
  FileDescriptor messages_{::memfd_create("ffmpeg", MFD_CLOEXEC | MFD_ALLOW_SEALING)};
  FileDescriptor output_;
  std::optional<Process> process_;
};

std::string decoding_options(std::optional<Size> cover) {
  constexpr std::string_view conversion =
      "out_range=full:out_color_matrix=bt601:flags=bicubic+accurate_rnd+bitexact "
      "-pix_fmt yuv422p -color_range pc -f yuv4mpegpipe";
  if (!cover) {
    return fmt::format("-vsync passthrough -vf scale={}", conversion);
  }
  return fmt::format(
      "-vf crop='min(iw,max(2,ih*{0}/{1}/sar))':'min(ih,max(2,iw*sar*{1}/{0}))',scale={0}:{1}:{2}",
      cover->width, cover->height, conversion);
}

}  // namespace

struct FfmpegReader::State {
  State(const std::filesystem::path& path, std::optional<Size> cover)
      : run(path, decoding_options(cover)) {}

  Y4mReader& reader() {
    if (!y4m) {
      FileDescriptor output = run.take_output();
      char first = 0;
      if (::recv(output.get(), &first, 1, MSG_PEEK) == 0) {
        run.finish();
        throw InputError(fmt::format("cannot read {}: ffmpeg finds no frame in it", run.name()));
      }
      y4m.emplace(std::move(output), run.name());
    }
    return *y4m;
  }

  FfmpegRun run;
  std::optional<Y4mReader> y4m;
};

FfmpegReader::FfmpegReader(const std::filesystem::path& path, std::optional<Size> cover)
    : state_(std::make_unique<State>(path, cover)) {}

FfmpegReader::~FfmpegReader() = default;

const Y4mFormat& FfmpegReader::format() {
  return state_->reader().format();
}

bool FfmpegReader::read(Picture& picture) {
  if (state_->reader().read(picture)) {
    return true;
  }
  state_->run.finish();
  return false;
}

void check_with_ffmpeg(const std::filesystem::path& path) {
  // Finding a cut means reading the whole file, though not decoding it.
  constexpr std::int64_t longest_to_read = std::int64_t{256} << 20;
  std::optional<FfmpegRun> whole_file;
  if (file_length(open_regular_file(path)) <= longest_to_read) {
    whole_file.emplace(path, "-c copy -f null");
  }
  Picture first;
  if (!FfmpegReader(path, Size{64, 48}).read(first)) {
    throw InputError(
        fmt::format("cannot read {}: ffmpeg finds no frame in it", printable(path.native())));
  }
  if (whole_file) {
    whole_file->finish();
  }
}

}  // namespace ovcam
