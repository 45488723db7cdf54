#include "host/verify/recording.hpp"

#include <fmt/format.h>

#include "host/decoder.hpp"
#include "host/verify/file_window.hpp"
#include "host/verify/mjpeg.hpp"
#include "host/verify/raw.hpp"
#include "picture/ffmpeg.hpp"
#include "picture/file.hpp"
#include "picture/format.hpp"
#include "picture/still.hpp"
#include "support/text.hpp"

namespace ovcam::host::verify {
namespace {

class PictureFiles final : public Recording {
 public:
  explicit PictureFiles(std::vector<std::filesystem::path> paths) : paths_(std::move(paths)) {}

  [[nodiscard]] std::string_view format() const override { return "pictures"; }

  bool read(RecordedFrame& frame) override {
    if (next_ == paths_.size()) {
      return false;
    }
    frame = {read_still(paths_[next_++]).picture};
    return true;
  }

 private:
  std::vector<std::filesystem::path> paths_;
  std::size_t next_ = 0;
};

template <class Reader>
class Video final : public Recording {
 public:
  template <class... Arguments>
  explicit Video(std::string_view format, const Arguments&... arguments)
      : format_(format), reader_(arguments...) {
    static_cast<void>(reader_.format());  // so that a file that is no video fails here
  }

  [[nodiscard]] std::string_view format() const override { return format_; }

  bool read(RecordedFrame& frame) override {
    try {
      return !cut_short_ && reader_.read(frame.picture);
    } catch (const TruncatedVideo&) {
      cut_short_ = true;
      frame = {.damage = damage_cut_short};
      return true;
    }
  }

 private:
  std::string_view format_;
  Reader reader_;
  bool cut_short_ = false;
};

/// The Linux driver's frames, one after another.
class NativeFrames final : public Recording {
 public:
  explicit NativeFrames(const std::filesystem::path& path) : window_(path, longest_frame) {}

  /// True if one of the first frames has both of its markers.
  bool looks_right() {
    constexpr int tries = 4;
    ByteView rest = window_.bytes();
    for (int i = 0; i < tries && !rest.empty(); ++i) {
      const std::size_t length = first_length(rest);
      if (frame_format(rest.first(length))) {
        return true;
      }
      rest = rest.subspan(length);
    }
    return false;
  }

  [[nodiscard]] std::string_view format() const override { return "native"; }

  bool read(RecordedFrame& frame) override {
    const ByteView rest = window_.bytes();
    if (rest.empty()) {
      return false;
    }
    const std::size_t length = first_length(rest);
    window_.consume(length);
    frame.picture.y.resize({});
    const Damage damage = decode_frame(rest.first(length), frame.picture);
    frame.damage = damage == Damage::none ? "" : describe(damage);
    return true;
  }

 private:
  static constexpr std::size_t longest_frame = std::size_t{3} << 20;

  static std::size_t first_length(ByteView bytes) {
    return std::clamp<std::size_t>(frame_length(bytes), 1, bytes.size());
  }

  FileWindow window_;
};

/// Null if the file is none of the kinds that say what they are.
std::unique_ptr<Recording> open_labelled(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    return std::make_unique<PictureFiles>(list_pictures(path).pictures);
  }
  if (auto frames = open_mjpeg(path)) {
    return frames;
  }
  if (is_png_or_jpeg(path)) {
    return std::make_unique<PictureFiles>(std::vector{path});
  }
  if (file_format(open_regular_file(path)) == FileFormat::y4m) {
    return std::make_unique<Video<Y4mReader>>("y4m", path);
  }
  return nullptr;
}

}  // namespace

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RawHints& hints) {
  const bool has_hints = hints.size || !hints.format.empty();
  if (auto recording = open_labelled(path)) {
    if (has_hints) {
      throw InputError(fmt::format("{} does not hold raw frames; leave out --size and --format",
                                   printable(path.native())));
    }
    return recording;
  }
  if (hints.format.empty()) {
    if (auto native = std::make_unique<NativeFrames>(path); native->looks_right()) {
      return native;
    }
  }
  // With bytes to spare it may be uncompressed video in a container, which ffmpeg would know.
  RawGuess raw = open_raw(path, hints);
  if (raw.recording && (raw.fills_file || has_hints)) {
    return std::move(raw.recording);
  }
  constexpr std::string_view advice =
      "no stamp shows in it as raw frames; record with `stamp: true` in the scenario's scene, or "
      "give both --size and --format";
  if (has_hints) {
    throw InputError(fmt::format("cannot read {}: {}", printable(path.native()), advice));
  }
  try {
    return std::make_unique<Video<FfmpegReader>>("ffmpeg", path);
  } catch (const TruncatedVideo&) {
    throw;
  } catch (const InputError& error) {
    if (raw.recording) {
      return std::move(raw.recording);
    }
    throw InputError(fmt::format("{}. Also, {}", error.what(), advice));
  }
}

}  // namespace ovcam::host::verify
