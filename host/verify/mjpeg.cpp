#include "host/verify/mjpeg.hpp"

#include <algorithm>
#include <array>

#include "host/any_frame.hpp"
#include "host/error.hpp"
#include "host/verify/file_window.hpp"

namespace ovcam::host::verify {
namespace {

/// SOI and the start of the next marker, which a scan cannot hold.
constexpr std::array<std::uint8_t, 3> start_of_image = {0xff, 0xd8, 0xff};

struct JpegExtent {
  std::size_t length = 0;
  /// It has an APP2 segment, as a photograph does that carries further pictures behind it.
  bool is_photograph = false;
};

JpegExtent first_jpeg(ByteView bytes) {
  constexpr std::uint8_t app0 = 0xe0;
  constexpr std::uint8_t app2 = 0xe2;
  constexpr std::uint8_t app15 = 0xef;
  JpegExtent extent;
  // Application segments come first, and may hold a thumbnail.
  std::size_t at = 2;
  while (at + 4 <= bytes.size() && bytes[at] == 0xff && bytes[at + 1] >= app0 &&
         bytes[at + 1] <= app15) {
    extent.is_photograph = extent.is_photograph || bytes[at + 1] == app2;
    at += 2 + (bytes[at + 2] << 8 | bytes[at + 3]);
  }
  extent.length =
      std::ranges::search(bytes.subspan(std::min(at, bytes.size())), start_of_image).begin() -
      bytes.begin();
  return extent;
}

class MjpegFrames final : public Recording {
 public:
  explicit MjpegFrames(const std::filesystem::path& path) : window_(path, longest_frame) {}

  bool looks_right() {
    const ByteView bytes = window_.bytes();
    if (bytes.size() < start_of_image.size() ||
        !std::ranges::equal(bytes.first(start_of_image.size()), start_of_image)) {
      return false;
    }
    const JpegExtent first = first_jpeg(bytes);
    return !first.is_photograph && first.length < bytes.size();
  }

  [[nodiscard]] std::string_view format() const override { return "mjpeg"; }

  bool read(RecordedFrame& frame) override {
    const ByteView rest = window_.bytes();
    if (rest.empty()) {
      return false;
    }
    const ByteView jpeg = rest.first(first_jpeg(rest).length);
    window_.consume(jpeg.size());
    try {
      frame = {decode_jpeg_frame(jpeg)};
    } catch (const CameraError&) {
      frame = {.damage = "it does not decode as a JPEG"};
    }
    return true;
  }

 private:
  static constexpr std::size_t longest_frame = std::size_t{4} << 20;
  FileWindow window_;
};

}  // namespace

std::unique_ptr<Recording> open_mjpeg(const std::filesystem::path& path) {
  auto frames = std::make_unique<MjpegFrames>(path);
  return frames->looks_right() ? std::move(frames) : nullptr;
}

}  // namespace ovcam::host::verify
