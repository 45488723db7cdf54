#include "host/any_frame.hpp"

#include <cstdio>
#include <memory>

#include <fmt/format.h>

#include "host/decoder.hpp"
#include "host/error.hpp"
#include "host/serial/pictures.hpp"
#include "picture/color.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"

namespace ovcam::host {

std::optional<Picture> decode_any(const EncodedFrame& frame) {
  if (const auto* encoding = std::get_if<serial::Encoding>(&frame.encoding)) {
    return decode_picture({*encoding, frame.width, frame.height, frame.bytes});
  }
  if (const auto* format = std::get_if<uvc::Format>(&frame.encoding)) {
    return decode_uvc_frame(*format, {frame.width, frame.height}, frame.bytes);
  }
  Picture picture;
  const Damage damage = decode_frame(frame.bytes, picture, std::get<OmniCeTables>(frame.encoding));
  return damage == Damage::no_markers ? std::nullopt : std::optional(std::move(picture));
}

Picture decode_jpeg_frame(ByteView bytes) {
  Bytes copy(bytes.begin(), bytes.end());
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      copy.empty() ? nullptr : ::fmemopen(copy.data(), copy.size(), "rb"), std::fclose);
  if (!file) {
    throw CameraError("the picture is empty");
  }
  try {
    return decode_jpeg({file.get(), "the picture", StillRequest::Depth::pixels, {}}).picture;
  } catch (const InputError& error) {
    throw CameraError(error.what());
  }
}

Picture decode_uvc_frame(uvc::Format format, Size size, ByteView bytes) {
  if (format == uvc::Format::mjpeg) {
    Picture picture = decode_jpeg_frame(bytes);
    if (picture.size() != size) {
      throw CameraError(
          fmt::format("its JPEG has the size {}x{}", picture.y.width(), picture.y.height()));
    }
    return picture;
  }
  const std::size_t length = std::size_t{2} * size.width * size.height;
  if (bytes.size() != length || size.width % 2 != 0) {
    throw CameraError(fmt::format("it has {} bytes in place of {}", bytes.size(), length));
  }
  Picture picture;
  picture.resize(size, Chroma::yuv422);
  const ByteSpan y = picture.y.samples();
  const ByteSpan u = picture.u.samples();
  const ByteSpan v = picture.v.samples();
  for (std::size_t pair = 0; pair < u.size(); ++pair) {
    y[2 * pair] = bytes[4 * pair];
    u[pair] = bytes[4 * pair + 1];
    y[2 * pair + 1] = bytes[4 * pair + 2];
    v[pair] = bytes[4 * pair + 3];
  }
  expand_range(picture);
  return picture;
}

}  // namespace ovcam::host
