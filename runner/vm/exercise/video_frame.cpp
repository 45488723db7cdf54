#include "runner/vm/exercise/video_frame.hpp"

#include <algorithm>
#include <array>

#include <linux/videodev2.h>

#include "host/any_frame.hpp"
#include "host/decoder.hpp"
#include "host/error.hpp"
#include "picture/color.hpp"
#include "support/text.hpp"

namespace ovcam::vm {
namespace {

struct PixelFormat {
  enum class Layout { grey, planar, semi_planar, packed, rgb };

  std::uint32_t code;
  Layout layout;
  Chroma chroma;
  /// Of a pixel in the first plane.
  int bytes;
  /// The places of Y, U and V, or of red, green and blue, among the bytes or planes that they
  /// share.
  std::array<int, 3> places;
};

using enum PixelFormat::Layout;
constexpr auto pixel_formats = std::to_array<PixelFormat>({
    {V4L2_PIX_FMT_GREY, grey, Chroma::yuv420, 1, {}},
    {V4L2_PIX_FMT_YUV420, planar, Chroma::yuv420, 1, {0, 0, 1}},
    {V4L2_PIX_FMT_YVU420, planar, Chroma::yuv420, 1, {0, 1, 0}},
    {V4L2_PIX_FMT_YUV422P, planar, Chroma::yuv422, 1, {0, 0, 1}},
    {V4L2_PIX_FMT_NV12, semi_planar, Chroma::yuv420, 1, {0, 0, 1}},
    {V4L2_PIX_FMT_NV21, semi_planar, Chroma::yuv420, 1, {0, 1, 0}},
    {V4L2_PIX_FMT_YUYV, packed, Chroma::yuv422, 2, {0, 1, 3}},
    {V4L2_PIX_FMT_UYVY, packed, Chroma::yuv422, 2, {1, 0, 2}},
    {V4L2_PIX_FMT_RGB24, rgb, Chroma::yuv444, 3, {0, 1, 2}},
    {V4L2_PIX_FMT_BGR24, rgb, Chroma::yuv444, 3, {2, 1, 0}},
});

/// False if `data` ends before the plane is full.
bool gather_plane(ByteView data, std::size_t start, std::size_t stride, std::size_t step,
                  Plane& plane) {
  for (int y = 0; y < plane.height(); ++y, start += stride) {
    if (start + (plane.width() - 1) * step >= data.size()) {
      return false;
    }
    for (int x = 0; x < plane.width(); ++x) {
      plane.row(y)[x] = data[start + x * step];
    }
  }
  return true;
}

void convert_from_rgb(Picture& picture) {
  const ByteSpan y = picture.y.samples();
  const ByteSpan u = picture.u.samples();
  const ByteSpan v = picture.v.samples();
  for (std::size_t at = 0; at < y.size(); ++at) {
    const Yuv color = to_yuv({y[at], u[at], v[at]});
    y[at] = color.y;
    u[at] = color.u;
    v[at] = color.v;
  }
}

bool unpack_frame(const VideoFrame& frame, const PixelFormat& format, Picture& picture) {
  picture = Picture(frame.size, format.chroma);
  const std::size_t stride = std::max(frame.stride, frame.size.width * format.bytes);
  const std::size_t after_luma = stride * frame.size.height;
  bool whole = gather_plane(frame.data, format.places[0], stride, format.bytes, picture.y);
  for (const int channel : {1, 2}) {
    Plane& plane = channel == 1 ? picture.u : picture.v;
    const std::size_t place = format.places.at(channel);
    if (format.layout == planar) {
      whole &= gather_plane(frame.data, after_luma + place * (stride / 2) * plane.height(),
                            stride / 2, 1, plane);
    } else if (format.layout == semi_planar) {
      whole &= gather_plane(frame.data, after_luma + place, stride, 2, plane);
    } else if (format.layout != grey) {
      whole &= gather_plane(frame.data, place, stride, format.layout == packed ? 4 : 3, plane);
    }
  }
  if (format.layout == rgb) {
    convert_from_rgb(picture);
  } else if (frame.limited_range && format.layout != grey) {
    expand_range(picture);
  }
  return whole;
}

bool decode_ov511(const VideoFrame& frame, Picture& picture) {
  return host::decode_frame(frame.data, picture) == host::Damage::none;
}

bool decode_mjpeg(const VideoFrame& frame, Picture& picture) {
  try {
    picture = host::decode_jpeg_frame(frame.data);
    return true;
  } catch (const host::CameraError&) {
    return false;
  }
}

struct CompressedFormat {
  std::uint32_t code;
  /// False if the frame is damaged.
  bool (*decode)(const VideoFrame&, Picture&);
};

constexpr auto compressed_formats = std::to_array<CompressedFormat>({
    {V4L2_PIX_FMT_OV511, decode_ov511},
    {V4L2_PIX_FMT_MJPEG, decode_mjpeg},
    {V4L2_PIX_FMT_JPEG, decode_mjpeg},
});

}  // namespace

FramePicture picture_of(const VideoFrame& frame) {
  using State = FramePicture::State;
  constexpr int longest_side = 4096;
  const auto [shorter, longer] = std::minmax(frame.size.width, frame.size.height);
  if (shorter < 1 || longer > longest_side) {
    return {State::malformed};
  }
  FramePicture result{.picture = Picture(frame.size, Chroma::yuv420)};
  const auto* format = std::ranges::find(pixel_formats, frame.format, &PixelFormat::code);
  const auto* compressed =
      std::ranges::find(compressed_formats, frame.format, &CompressedFormat::code);
  bool whole = false;
  if (compressed != compressed_formats.end()) {
    whole = compressed->decode(frame, result.picture) && result.picture.size() == frame.size;
  } else if (format != pixel_formats.end()) {
    whole = unpack_frame(frame, *format, result.picture);
    result.has_color = format->layout != grey;
  } else if (!frame.flagged && !host::frame_format(frame.data)) {
    // The camera's own frames under another name would be malformed: no application can read them.
    result.state = State::unknown_format;
    return result;
  }
  result.state = whole && !frame.flagged ? State::whole : State::malformed;
  return result;
}

bool can_read(std::uint32_t format) {
  return std::ranges::count(pixel_formats, format, &PixelFormat::code) > 0 ||
         std::ranges::count(compressed_formats, format, &CompressedFormat::code) > 0;
}

std::string format_name(const VideoFrame& frame) {
  std::string name;
  for (int shift = 0; shift < 32; shift += 8) {
    name += static_cast<char>(frame.format >> shift & 0x7f);
  }
  return printable(name);
}

}  // namespace ovcam::vm
