#include "host/serial/pictures.hpp"

#include <fmt/format.h>

#include "host/any_frame.hpp"
#include "host/error.hpp"
#include "picture/color.hpp"

namespace ovcam::host {
namespace {

using serial::Encoding;

/// The `bits` bits of `value` from `lowest` up, stretched to the range of a byte.
std::uint8_t level_in(unsigned value, int lowest, int bits) {
  const unsigned most = (1U << bits) - 1;
  return ((value >> lowest & most) * 255 + most / 2) / most;
}

Yuv raw_pixel(const serial::SentPicture& sent, std::size_t index) {
  const ByteView bytes = sent.bytes;
  const int bits = traits_of(sent.encoding).bits_per_pixel;
  const std::size_t at = index * bits / 8;
  const unsigned value = bits == 16 ? bytes[at] << 8 | bytes[at + 1] : bytes[at];
  const auto from_bits = [value](int red, int green, int blue) {
    return to_yuv({level_in(value, green + blue, red), level_in(value, blue, green),
                   level_in(value, 0, blue)});
  };
  switch (sent.encoding) {
    case Encoding::rgb332:
      return from_bits(3, 3, 2);
    case Encoding::rgb444:
      return from_bits(4, 4, 4);
    case Encoding::rgb565:
      return from_bits(5, 6, 5);
    case Encoding::crycby:
      return {bytes[at + 1], static_cast<std::uint8_t>(bytes[index / 2 * 4 + 2] ^ neutral_chroma),
              static_cast<std::uint8_t>(bytes[index / 2 * 4] ^ neutral_chroma)};
    default:
      return {level_in(value, 8 - bits - static_cast<int>(index * bits % 8), bits)};
  }
}

}  // namespace

Picture decode_picture(const serial::SentPicture& sent) {
  if (sent.encoding == Encoding::jpeg) {
    return decode_jpeg_frame(sent.bytes);
  }
  Picture picture({sent.width, sent.height}, Chroma::yuv444);
  const std::size_t pixels = picture.y.samples().size();
  const std::size_t length = pixels * traits_of(sent.encoding).bits_per_pixel / 8;
  if (sent.bytes.size() != length || sent.width % 4 != 0) {
    throw CameraError(
        fmt::format("the picture has {} bytes in place of {}", sent.bytes.size(), length));
  }
  for (std::size_t index = 0; index < pixels; ++index) {
    const Yuv color = raw_pixel(sent, index);
    picture.y.samples()[index] = color.y;
    picture.u.samples()[index] = color.u;
    picture.v.samples()[index] = color.v;
  }
  return picture;
}

}  // namespace ovcam::host
