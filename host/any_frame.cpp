#include "host/any_frame.hpp"

#include "host/decoder.hpp"
#include "host/serial/pictures.hpp"

namespace ovcam::host {

std::optional<Picture> decode_any(const EncodedFrame& frame) {
  if (const auto* encoding = std::get_if<serial::Encoding>(&frame.encoding)) {
    return decode_picture({*encoding, frame.width, frame.height, frame.bytes});
  }
  Picture picture;
  const Damage damage = decode_frame(frame.bytes, picture, std::get<OmniCeTables>(frame.encoding));
  return damage == Damage::no_markers ? std::nullopt : std::optional(std::move(picture));
}

}  // namespace ovcam::host
