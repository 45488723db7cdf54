#include "host/verify/raw.hpp"

#include <array>
#include <tuple>

#include <fmt/format.h>

#include "picture/color.hpp"
#include "picture/file.hpp"
#include "picture/stamp.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam::host::verify {
namespace {

struct RawFormat {
  std::string_view name;
  /// Other names, each between spaces. Formats that differ only in their chroma are one here.
  std::string_view aliases;
  /// The bytes of one pixel in the first plane, and the places of red, green and blue among them.
  /// For YUV, all three are the place of Y.
  int step = 1;
  std::array<int, 3> places{};
  /// The layout of the U and V planes that follow, if any do.
  std::optional<Chroma> planes;

  [[nodiscard]] std::size_t frame_length(Size size) const {
    const Size chroma = planes ? chroma_size(size, *planes) : Size{};
    return step * size.width * size.height + 2 * chroma.width * chroma.height;
  }
};

constexpr auto raw_formats = std::to_array<RawFormat>({
    {"yuv420", " yuv420p yuvj420p i420 yu12 yv12 nv12 nv21 ", 1, {}, Chroma::yuv420},
    {"yuv422", " yuv422p yuvj422p 422p nv16 nv61 ", 1, {}, Chroma::yuv422},
    {"yuv444", " yuv444p yuvj444p nv24 nv42 ", 1, {}, Chroma::yuv444},
    {"yuyv", " yuyv422 yuy2 yvyu yvyu422 ", 2},
    {"uyvy", " uyvy422 vyuy ", 2, {1, 1, 1}},
    {"gray", " grey gray8 y8 mono "},
    {"rgb24", " rgb rgb3 ", 3, {0, 1, 2}},
    {"bgr24", " bgr bgr3 ", 3, {2, 1, 0}},
    {"rgba", " rgb0 rgbx ab24 xb24 ", 4, {0, 1, 2}},
    {"bgra", " bgr0 bgrx bgr4 ar24 xr24 ", 4, {2, 1, 0}},
});

/// The sizes that drivers offer.
constexpr auto usual_sizes = std::to_array<Size>({{640, 480},
                                                  {352, 288},
                                                  {320, 240},
                                                  {176, 144},
                                                  {160, 120},
                                                  {640, 360},
                                                  {800, 600},
                                                  {960, 540},
                                                  {1024, 768},
                                                  {1280, 720},
                                                  {1280, 960},
                                                  {1920, 1080}});

class RawFrames final : public Recording {
 public:
  RawFrames(const std::filesystem::path& path, const RawFormat& format, Size size)
      : name_(path),
        file_(open_regular_file(path)),
        format_(format),
        size_(size),
        bytes_(format.frame_length(size)) {}

  [[nodiscard]] std::string_view format() const override { return format_.name; }

  bool read(RecordedFrame& frame) override {
    const std::size_t length = read_fully(file_, bytes_, name_);
    if (length < bytes_.size()) {
      frame = {.damage = damage_cut_short};
      return length > 0;
    }
    frame.picture.y.resize(size_);
    const ByteSpan luma = frame.picture.y.samples();
    if (format_.step == 1) {
      std::copy_n(bytes_.begin(), luma.size(), luma.begin());
      return true;
    }
    const auto [red, green, blue] = format_.places;
    const std::uint8_t* pixel = bytes_.data();
    for (std::uint8_t& sample : luma) {
      sample = to_yuv({pixel[red], pixel[green], pixel[blue]}).y;
      pixel += format_.step;
    }
    return true;
  }

 private:
  std::string name_;
  FileDescriptor file_;
  const RawFormat& format_;
  Size size_;
  Bytes bytes_;
};

/// How well a guess fits the start of the file.
struct GuessScore {
  int stamped = 0;
  int whole = 0;
  int bare = 0;
  bool cut_short = false;

  /// All guesses of one size see the same bytes, so one that skips frames loses.
  [[nodiscard]] auto within_size() const {
    return std::tuple(stamped, whole, -bare - (cut_short ? 1 : 0));
  }
  /// A size that splits the true frames finds more stamps, but also frames with none or a part.
  [[nodiscard]] auto among_sizes() const {
    const double frames = std::max(stamped + bare, 1);
    return std::tuple(stamped / frames, whole / frames, within_size());
  }
};

GuessScore fit(const std::filesystem::path& path, const RawFormat& format, Size size) {
  constexpr std::size_t bytes_per_pixel_tried = 12;
  const std::size_t frames =
      bytes_per_pixel_tried * size.width * size.height / format.frame_length(size);
  RawFrames recording(path, format, size);
  RecordedFrame frame;
  GuessScore result;
  for (std::size_t i = 0; i < frames && recording.read(frame); ++i) {
    if (!frame.damage.empty()) {
      result.cut_short = true;
      break;
    }
    const StampReading::State state = read_stamp(frame.picture.y).state;
    ++(state == StampReading::State::absent ? result.bare : result.stamped);
    result.whole += state == StampReading::State::whole ? 1 : 0;
  }
  return result;
}

}  // namespace

std::string raw_format_names() {
  std::string names;
  for (const RawFormat& format : raw_formats) {
    names += fmt::format("{}{}", names.empty() ? "" : ", ", format.name);
  }
  return names;
}

std::string raw_format_named(std::string_view name) {
  const std::string lower = lower_case(name);
  for (const RawFormat& format : raw_formats) {
    if (lower == format.name || format.aliases.find(' ' + lower + ' ') != std::string_view::npos) {
      return std::string(format.name);
    }
  }
  throw InputError(fmt::format("'{}' is not one of {}", printable(name), raw_format_names()));
}

RawGuess open_raw(const std::filesystem::path& path, const RawHints& hints) {
  const std::span<const Size> sizes =
      hints.size ? std::span(&*hints.size, 1) : std::span<const Size>(usual_sizes);
  const std::size_t length = file_length(open_regular_file(path));
  const auto guess = [&](const RawFormat& format, Size size) -> RawGuess {
    return {std::make_unique<RawFrames>(path, format, size),
            length % format.frame_length(size) == 0};
  };
  RawGuess best;
  GuessScore best_fit;
  for (const Size size : sizes) {
    check_picture_size(path.native(), size.width, size.height, max_video_pixels);
    const RawFormat* likeliest = nullptr;
    GuessScore its_fit;
    for (const RawFormat& format : raw_formats) {
      if (hints.size && hints.format == format.name) {
        return guess(format, size);
      }
      if (!hints.format.empty() && hints.format != format.name) {
        continue;
      }
      if (const GuessScore one = fit(path, format, size);
          one.within_size() > its_fit.within_size()) {
        its_fit = one;
        likeliest = &format;
      }
    }
    if (likeliest != nullptr && its_fit.among_sizes() > best_fit.among_sizes()) {
      best_fit = its_fit;
      best = guess(*likeliest, size);
    }
  }
  return best;
}

}  // namespace ovcam::host::verify
