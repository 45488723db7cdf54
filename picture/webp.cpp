// Decodes WebP files with libwebp.
#include "picture/webp.hpp"

#include <fmt/format.h>
#include <webp/demux.h>

#include "picture/color_profile.hpp"
#include "picture/file.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

class WebpFile final : public AnimationReader {
 public:
  explicit WebpFile(const std::filesystem::path& path)
      : path_(path), name_(printable(path.native())) {
    const FileDescriptor file = open_picture_file(path);
    bytes_.resize(file_length(file));
    bytes_.resize(read_fully(file, bytes_, name_));
    WebPDemuxState state = WEBP_DEMUX_PARSE_ERROR;
    const WebPData data = {bytes_.data(), bytes_.size()};
    chunks_.reset(WebPDemuxPartial(&data, &state));
    if (!chunks_ || state != WEBP_DEMUX_DONE) {
      refuse(state == WEBP_DEMUX_PARSE_ERROR ? "corrupt" : "cut short");
    }
    stored_ = {feature(WEBP_FF_CANVAS_WIDTH), feature(WEBP_FF_CANVAS_HEIGHT)};
    check_picture_size(name_, stored_.width, stored_.height, max_still_pixels);
    turn_ = exif_orientation(chunk("EXIF"));
  }

  [[nodiscard]] PictureEnds ends() const {
    using namespace std::chrono_literals;
    PictureEnds ends;
    std::chrono::nanoseconds end{0};
    WebPIterator frame;
    for (int more = WebPDemuxGetFrame(chunks_.get(), 1, &frame); more != 0;
         more = WebPDemuxNextFrame(&frame)) {
      // As browsers do, for files that ask for no time at all.
      ends.push_back(end += frame.duration <= 10 ? 100ms : frame.duration * 1ms);
    }
    return ends;
  }

  Still decode_first(StillRequest::Depth depth) {
    Still still = {.full_size = turn_.upright(stored_),
                   .warning = profile_warning(chunk("ICCP"), path_),
                   .ffmpeg_agrees = !has(ANIMATION_FLAG) && turn_ == Orientation{}};
    if (depth == StillRequest::Depth::header) {
      return still;
    }
    // The decoder of animations would hold a second copy of a large photograph.
    const std::unique_ptr<std::uint8_t, decltype(&WebPFree)> whole(
        has(ANIMATION_FLAG) ? nullptr
                            : WebPDecodeRGBA(bytes_.data(), bytes_.size(), nullptr, nullptr),
        WebPFree);
    const std::uint8_t* rgba = whole ? whole.get() : next_picture();
    if (depth == StillRequest::Depth::pixels) {
      store(rgba, still);
    }
    return still;
  }

  bool read(Still& still) override {
    if (animation_ && WebPAnimDecoderHasMoreFrames(animation_.get()) == 0) {
      return false;
    }
    store(next_picture(), still);
    return true;
  }

 private:
  [[noreturn]] void refuse(std::string_view state) const {
    throw InputError(fmt::format("cannot read {}: the WebP is {}", name_, state));
  }

  [[nodiscard]] int feature(WebPFormatFeature which) const {
    return static_cast<int>(WebPDemuxGetI(chunks_.get(), which));
  }
  [[nodiscard]] bool has(WebPFeatureFlags flag) const {
    return (feature(WEBP_FF_FORMAT_FLAGS) & flag) != 0;
  }

  [[nodiscard]] ByteView chunk(const char* name) const {
    WebPChunkIterator found;
    return WebPDemuxGetChunk(chunks_.get(), name, 1, &found) != 0
               ? ByteView(found.chunk.bytes, found.chunk.size)
               : ByteView();
  }

  const std::uint8_t* next_picture() {
    if (!animation_) {
      const WebPData data = {bytes_.data(), bytes_.size()};
      animation_.reset(WebPAnimDecoderNew(&data, nullptr));
    }
    std::uint8_t* rgba = nullptr;
    int end = 0;
    if (!animation_ || WebPAnimDecoderGetNext(animation_.get(), &rgba, &end) == 0) {
      refuse("corrupt");
    }
    return rgba;
  }

  void store(const std::uint8_t* rgba, Still& still) const {
    // An animation's pictures need not cover its canvas.
    const bool has_alpha = has(ALPHA_FLAG) || has(ANIMATION_FLAG);
    StillWriter(still, stored_, turn_, has_alpha ? Alpha::straight : Alpha::none).write_all(rgba);
  }

  std::filesystem::path path_;
  std::string name_;
  Bytes bytes_;
  std::unique_ptr<WebPDemuxer, decltype(&WebPDemuxDelete)> chunks_{nullptr, WebPDemuxDelete};
  std::unique_ptr<WebPAnimDecoder, decltype(&WebPAnimDecoderDelete)> animation_{
      nullptr, WebPAnimDecoderDelete};
  Size stored_;
  Orientation turn_;
};

}  // namespace

Still decode_webp(const StillRequest& request) {
  return WebpFile(request.path).decode_first(request.depth);
}

PictureEnds webp_timing(const std::filesystem::path& path) {
  return WebpFile(path).ends();
}

std::unique_ptr<AnimationReader> open_webp_animation(const std::filesystem::path& path) {
  return std::make_unique<WebpFile>(path);
}

}  // namespace ovcam
