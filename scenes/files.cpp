#include "scenes/files.hpp"

#include <cerrno>
#include <deque>

#include <fmt/core.h>
#include <sys/stat.h>

#include "picture/ffmpeg.hpp"
#include "picture/file.hpp"
#include "picture/scale.hpp"
#include "scenes/catalogue.hpp"
#include "support/text.hpp"

namespace ovcam::scenes {
namespace {

void load_covering(const std::filesystem::path& path, Rgb background, Picture& target) {
  const Size size = target.size();
  const Still still = read_still(path, size);
  const Window window = covering_window(still.picture.size(), size);
  if (still.alpha.width() == 0) {
    PictureScaler().scale(still.picture, window, target);
    return;
  }
  Still scaled = {Picture(size, Chroma::yuv444)};
  PictureScaler().scale(still.picture, window, scaled.picture);
  PlaneScaler scaler;
  scaler.configure(still.alpha.size(), window, size);
  scaler.scale(still.alpha, scaled.alpha);
  Canvas canvas(size, background);
  canvas.paste(scaled, 0, 0, opaque);
  target = canvas.picture();
}

[[noreturn]] void refuse_vanished_frames(const std::filesystem::path& path) {
  throw InputError(fmt::format("cannot read {}: its frames are gone", printable(path.native())));
}

class FolderReel final : public Reel {
 public:
  explicit FolderReel(const Spec& spec)
      : pictures_(list_pictures(spec.file).pictures), background_(*spec.background) {}

  FrameRate rate() override { return {1, 1}; }

  void load(std::int64_t frame, Picture& picture) override {
    load_covering(pictures_[frame % std::ssize(pictures_)], background_, picture);
  }

 private:
  std::vector<std::filesystem::path> pictures_;
  Rgb background_;
};

class Y4mReel final : public Reel {
 public:
  explicit Y4mReel(const std::filesystem::path& path)
      : path_(path), reader_(path), length_(reader_.count()) {}

  FrameRate rate() override { return reader_.format().rate; }

  void load(std::int64_t frame, Picture& picture) override {
    const Y4mFormat& format = reader_.format();
    const Size size = picture.size();
    const bool fits =
        format.size == size && format.pixel_aspect == 1 && format.chroma != Chroma::yuv444;
    reader_.seek(frame % std::max<std::int64_t>(length_, 1));
    if (!reader_.read(fits ? picture : original_)) {
      refuse_vanished_frames(path_);
    }
    if (!fits) {
      scaler_.scale(original_, covering_window(format.size, size, format.pixel_aspect), picture);
    } else if (format.chroma == Chroma::yuv420) {
      double_rows(picture.u, size.height);
      double_rows(picture.v, size.height);
    }
  }

 private:
  /// It needs no second buffer, and a camera that halves the rows again gets the file's own.
  static void double_rows(Plane& plane, int height) {
    plane.resize({plane.width(), height});
    for (int y = height - 1; y > 0; --y) {
      std::copy_n(plane.row(y / 2), plane.width(), plane.row(y));
    }
  }

  std::filesystem::path path_;
  Y4mReader reader_;
  std::int64_t length_;
  Picture original_;
  PictureScaler scaler_;
};

/// ffmpeg only goes forwards, and the length is known only once it has ended. It also takes many
/// frames' time to start, so a short clip is kept whole and a long one's next run starts early.
class FfmpegReel final : public Reel {
 public:
  FfmpegReel(std::filesystem::path path, Size size) : path_(std::move(path)), size_(size) {
    restart();
  }

  FrameRate rate() override { return reader_->format().rate; }

  void load(std::int64_t frame, Picture& picture) override {
    while (true) {
      const std::int64_t index = length_ > 0 ? frame % length_ : frame;
      const auto found = std::ranges::find(recent_, index, &Decoded::index);
      if (found != recent_.end()) {
        picture = found->picture;
        return;
      }
      if (index < next_) {
        restart();
      }
      decode_next();
    }
  }

 private:
  static constexpr std::int64_t short_clip = 32;
  /// Of a long clip, since the feed's guess at its next frame may overshoot a little.
  static constexpr std::size_t frames_kept = 4;

  struct Decoded {
    std::int64_t index = 0;
    Picture picture;
  };

  void restart() {
    reader_ = spare_ ? std::move(spare_) : std::make_unique<FfmpegReader>(path_, size_);
    next_ = 0;
  }

  void decode_next() {
    const bool is_long = std::max(next_, length_) > short_clip;
    if (is_long && !spare_) {
      spare_ = std::make_unique<FfmpegReader>(path_, size_);
    }
    Picture picture;
    while (is_long && recent_.size() >= frames_kept) {
      picture = std::move(recent_.front().picture);
      recent_.pop_front();
    }
    if (reader_->read(picture)) {
      recent_.push_back({next_++, std::move(picture)});
    } else if (next_ > 0) {
      length_ = next_;
    } else {
      refuse_vanished_frames(path_);
    }
  }

  std::filesystem::path path_;
  Size size_;
  std::unique_ptr<FfmpegReader> reader_;
  std::unique_ptr<FfmpegReader> spare_;
  std::deque<Decoded> recent_;
  std::int64_t next_ = 0;
  std::int64_t length_ = 0;
};

}  // namespace

std::string file_key(const std::filesystem::path& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) {
    throw InputError(
        fmt::format("cannot read {}: {}", printable(path.native()), error_text(errno)));
  }
  return fmt::format("{}.{} {} {}", status.st_ctim.tv_sec, status.st_ctim.tv_nsec, status.st_size,
                     path.native());
}

Composition open_file(const Spec& spec, Size size, FailureReport report) {
  const FileKind kind = file_kind(spec.file);
  const Spec settings = resolve_parameters(spec, file_parameters(kind));
  Composition parts;
  if (kind == FileKind::picture) {
    const std::string key = fmt::format("file {}x{} {} {}", size.width, size.height,
                                        color_text(*settings.background), file_key(spec.file));
    parts.still = shared_still(key, [&] {
      Still still = {Picture(size, Chroma::yuv422)};
      load_covering(spec.file, *settings.background, still.picture);
      return still;
    });
    return parts;
  }
  const auto open = [settings, kind, size]() -> std::unique_ptr<Reel> {
    if (kind == FileKind::folder) {
      return std::make_unique<FolderReel>(settings);
    }
    if (file_format(open_regular_file(settings.file)) == FileFormat::y4m) {
      return std::make_unique<Y4mReel>(settings.file);
    }
    return std::make_unique<FfmpegReel>(settings.file, size);
  };
  const auto rate = settings.rate ? std::optional(frame_rate(*settings.rate)) : std::nullopt;
  parts.moving = make_feed(open, size, rate, std::move(report));
  return parts;
}

FileKind file_kind(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    return FileKind::folder;
  }
  return is_still(path) ? FileKind::picture : FileKind::video;
}

}  // namespace ovcam::scenes
