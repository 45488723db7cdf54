#include "scenes/decoders.hpp"

#include <fmt/format.h>

#include "picture/file.hpp"
#include "scenes/canvas.hpp"
#include "support/text.hpp"

namespace ovcam::scenes {
namespace {

[[noreturn]] void refuse_vanished_frames(const std::filesystem::path& path) {
  throw InputError(fmt::format("cannot read {}: its frames are gone", printable(path.native())));
}

class FolderDecoder final : public Decoder {
 public:
  FolderDecoder(const std::filesystem::path& folder, const Fitting& fitting)
      : pictures_(list_pictures(folder).pictures), fitting_(fitting) {}

  Timing timing() override {
    return {.rate = {1, 1}, .length = std::ssize(pictures_), .seeks = true};
  }

  bool read(std::int64_t index, Picture& picture) override {
    fit_still(read_still(pictures_.at(index), fitting_.size), fitting_, picture);
    return true;
  }

 private:
  std::vector<std::filesystem::path> pictures_;
  Fitting fitting_;
};

class Y4mDecoder final : public Decoder {
 public:
  Y4mDecoder(const std::filesystem::path& path, const Fitting& fitting)
      : path_(path), reader_(path), length_(reader_.count()), fitting_(fitting) {}

  Timing timing() override {
    return {
        .rate = reader_.format().rate, .length = std::max<std::int64_t>(length_, 1), .seeks = true};
  }

  bool read(std::int64_t index, Picture& picture) override {
    const Y4mFormat& format = reader_.format();
    const Size size = fitting_.size;
    const bool fits =
        format.size == size && format.pixel_aspect == 1 && format.chroma != Chroma::yuv444;
    reader_.seek(index);
    if (!reader_.read(fits ? picture : original_)) {
      refuse_vanished_frames(path_);
    }
    if (!fits) {
      inner_.resize(fitting_.inner_size(format.size, format.pixel_aspect), Chroma::yuv422);
      scaler_.scale(original_, fitting_.window(format.size, format.pixel_aspect), inner_);
      fitting_.add_bars(inner_, picture);
    } else if (format.chroma == Chroma::yuv420) {
      double_rows(picture.u, size.height);
      double_rows(picture.v, size.height);
    }
    return true;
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
  Fitting fitting_;
  Picture original_;
  Picture inner_;
  PictureScaler scaler_;
};

class FfmpegDecoder final : public Decoder {
 public:
  FfmpegDecoder(const std::filesystem::path& path, const Fitting& fitting,
                const VideoTraits& traits, PictureEnds ends)
      : reader_(path, fitting, traits), fitting_(fitting), ends_(std::move(ends)) {}

  Timing timing() override { return {.rate = reader_.format().rate, .ends = ends_}; }

  bool read(std::int64_t /*index*/, Picture& picture) override {
    if (!reader_.read(inner_)) {
      reader_.report_damage();
      return false;
    }
    fitting_.add_bars(inner_, picture);
    return true;
  }

 private:
  FfmpegReader reader_;
  Fitting fitting_;
  PictureEnds ends_;
  Picture inner_;
};

class AnimationDecoder final : public Decoder {
 public:
  AnimationDecoder(const std::filesystem::path& path, const Fitting& fitting, PictureEnds ends)
      : reader_(open_animation(path)), fitting_(fitting), ends_(std::move(ends)) {}

  Timing timing() override { return {.ends = ends_}; }

  bool read(std::int64_t /*index*/, Picture& picture) override {
    if (!reader_->read(whole_)) {
      return false;
    }
    fit_still(whole_, fitting_, picture);
    return true;
  }

 private:
  std::unique_ptr<AnimationReader> reader_;
  Fitting fitting_;
  PictureEnds ends_;
  Still whole_;
};

}  // namespace

void fit_still(const Still& still, const Fitting& fitting, Picture& target) {
  const Size size = fitting.inner_size(still.picture.size());
  const Window window = fitting.window(still.picture.size());
  Canvas inner(size, fitting.background);
  if (still.alpha.width() == 0) {
    PictureScaler().scale(still.picture, window, inner.picture());
  } else {
    Still scaled = {Picture(size, Chroma::yuv444)};
    PictureScaler().scale(still.picture, window, scaled.picture);
    PlaneScaler scaler;
    scaler.configure(still.alpha.size(), window, size);
    scaler.scale(still.alpha, scaled.alpha);
    inner.paste(scaled, {}, size, {}, opaque);
  }
  fitting.add_bars(inner.picture(), target);
}

std::unique_ptr<Decoder> make_decoder(const std::filesystem::path& path, const FileInfo& info,
                                      const Fitting& fitting) {
  if (info.kind == FileKind::folder) {
    return std::make_unique<FolderDecoder>(path, fitting);
  }
  if (info.format == FileFormat::y4m) {
    return std::make_unique<Y4mDecoder>(path, fitting);
  }
  if (info.ends.empty()) {
    return std::make_unique<FfmpegDecoder>(path, fitting, info.traits, PictureEnds());
  }
  // ffmpeg scales a GIF, as it did in version 0.1.0, so that it keeps its bytes.
  if (info.format == FileFormat::gif && std::min(info.size.width, info.size.height) >= 2) {
    return std::make_unique<FfmpegDecoder>(
        path, fitting, VideoTraits{.animation = true, .transparent = true}, info.ends);
  }
  return std::make_unique<AnimationDecoder>(path, fitting, info.ends);
}

}  // namespace ovcam::scenes
