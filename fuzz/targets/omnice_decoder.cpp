// A file of native frames, cut apart and decoded with Linux's tables and with the steepest.
#include "fuzz/harness/target.hpp"
#include "host/decoder.hpp"

namespace ovcam::fuzz {
namespace {

void fuzz_omnice_decoder(ByteView stream) {
  OmniCeTables steepest;
  steepest.luma.fill(15);
  steepest.chroma.fill(15);
  static Picture picture;
  for (int left = 4; left > 0 && !stream.empty(); --left) {
    const std::size_t length = host::frame_length(stream);
    require(length > 0 && length <= stream.size(), "a frame is a part of the stream");
    const ByteView frame = stream.first(length);
    stream = stream.subspan(length);

    const auto format = host::frame_format(frame);
    const bool decoded = host::decode_frame(frame, picture) != host::Damage::no_markers;
    require(decoded == format.has_value(), "every frame with markers gives a picture");
    require(!decoded || picture.size() == format->size, "the picture has the EOF's size");
    const host::FrameFormat known{{24, 8}, static_cast<host::Sampling>(length % 3), true};
    std::ignore = host::decode_frame(frame, known, picture, steepest, {.chroma = length % 2 == 0});
  }
}

const Target omnice_decoder_target("omnice_decoder", fuzz_omnice_decoder);

}  // namespace
}  // namespace ovcam::fuzz
