#include "host/decoder.hpp"

#include <algorithm>
#include <numeric>

#include "host/block_reader.hpp"
#include "host/markers.hpp"

namespace ovcam::host {
namespace {

/// Packets are multiples of this, and an aligned run of as many zeros is padding.
constexpr std::size_t padding_unit = 32;

constexpr std::array<std::uint8_t, 64> shifts_from(std::string_view digits) {
  std::array<std::uint8_t, 64> shifts{};
  std::size_t count = 0;
  for (const char digit : digits) {
    if (digit != ' ') {
      shifts.at(count++) = static_cast<std::uint8_t>(digit - '0');
    }
  }
  return shifts;
}

bool ends_with_eof(ByteView frame) {
  return frame.size() >= marker::sof_size + marker::eof_size &&
         marker::is_eof(frame.last(marker::eof_size));
}

Bytes without_padding(ByteView frame) {
  Bytes kept;
  kept.reserve(frame.size());
  for (std::size_t at = 0; at < frame.size(); at += padding_unit) {
    const ByteView unit = frame.subspan(at, std::min(padding_unit, frame.size() - at));
    if (unit.size() < padding_unit || !marker::all_zero(unit)) {
      kept.insert(kept.end(), unit.begin(), unit.end());
    }
  }
  return kept;
}

/// The bridge may put a 01 among the zeros, so that the last packet cannot pass for a marker.
bool is_padding(ByteView rest) {
  return std::accumulate(rest.begin(), rest.end(), std::size_t{0}) <= 1;
}

/// Fills a plane with blocks in raster order. Those that pad the frame fall outside it.
class PlaneFiller {
 public:
  /// No shifts mean raw samples.
  PlaneFiller(Plane& plane, const std::array<std::uint8_t, 64>* shifts)
      : plane_(plane), shifts_(shifts) {}

  [[nodiscard]] int blocks() const {
    return (plane_.width() + block_side - 1) / block_side *
           ((plane_.height() + block_side - 1) / block_side);
  }

  bool take_block(BlockReader& reader) {
    Block block;
    if (!(shifts_ != nullptr ? reader.read_compressed(*shifts_, block) : reader.read_raw(block))) {
      return false;
    }
    const int width = std::min(block_side, plane_.width() - x_);
    for (int y = 0; y < std::min(block_side, plane_.height() - y_); ++y) {
      std::copy_n(&block[y * block_side], width, plane_.row(y_ + y) + x_);
    }
    x_ += block_side;
    if (x_ >= plane_.width()) {
      x_ = 0;
      y_ += block_side;
    }
    return true;
  }

 private:
  Plane& plane_;
  const std::array<std::uint8_t, 64>* shifts_;
  int x_ = 0;
  int y_ = 0;
};

}  // namespace

const OmniCeTables& linux_shifts() {
  static constexpr OmniCeTables shifts = {
      shifts_from("01122334 11122344 11223444 22234444 22344555 33445555 34445555 44445555"),
      shifts_from("02234444 22244444 22344444 34444444 44444444 44444444 44444444 44444444")};
  return shifts;
}

std::optional<FrameFormat> frame_format(ByteView frame) {
  if (!marker::is_sof(frame) || !ends_with_eof(frame)) {
    return std::nullopt;
  }
  // Nobody documents what real chips put in this field, and they are only known to send 4:2:0.
  constexpr std::array samplings = {Sampling::yuv422, Sampling::yuv420, Sampling::yuv400,
                                    Sampling::yuv420};
  const std::uint8_t flags = frame[marker::flags_at];
  const ByteView blocks = frame.last(2);
  return FrameFormat{{(blocks[0] + 1) * block_side, (blocks[1] + 1) * block_side},
                     samplings[(flags & marker::sampling_field) >> marker::sampling_shift],
                     (flags & marker::compressed_flag) != 0};
}

std::size_t frame_length(ByteView stream) {
  // Compressed data may hold eight zeros by chance, so a marker must also fit its surroundings.
  constexpr std::uint8_t format_flags = marker::compressed_flag | marker::sampling_field;
  for (std::size_t at = 1; at + marker::sof_size <= stream.size(); ++at) {
    const ByteView rest = stream.subspan(at);
    if (rest[0] != 0) {
      continue;
    }
    if (marker::is_eof(rest) &&
        marker::all_zero(rest.subspan(marker::eof_size)
                             .first(std::min(marker::flags_at, rest.size() - marker::eof_size)))) {
      return at + marker::eof_size;
    }
    if (marker::is_sof(rest) &&
        (!marker::is_sof(stream) ||
         (at % padding_unit == 0 &&
          ((rest[marker::flags_at] ^ stream[marker::flags_at]) & format_flags) == 0))) {
      return at;
    }
  }
  return stream.size();
}

std::string_view describe(Damage damage) {
  constexpr std::array<std::string_view, 4> texts = {"it is whole", "it lacks its SOF or its EOF",
                                                     "its data ends before its picture does",
                                                     "its data goes on after its picture"};
  return texts.at(static_cast<std::size_t>(damage));
}

Damage decode_frame(ByteView frame, Picture& picture, const OmniCeTables& shifts) {
  const auto format = frame_format(frame);
  return format ? decode_frame(frame, *format, picture, shifts) : Damage::no_markers;
}

Damage decode_frame(ByteView frame, const FrameFormat& format, Picture& picture,
                    const OmniCeTables& shifts, RawChannels raw) {
  if (!marker::is_sof(frame)) {
    return Damage::no_markers;
  }
  picture.resize(format.size,
                 format.sampling == Sampling::yuv422 ? Chroma::yuv422 : Chroma::yuv420);
  picture.y.fill(0);
  picture.u.fill(neutral_chroma);
  picture.v.fill(neutral_chroma);

  const Bytes data =
      without_padding(frame.first(frame.size() - (ends_with_eof(frame) ? marker::eof_size : 0)));
  BlockReader reader(ByteView(data).subspan(marker::sof_size));
  const auto* chroma_shifts = format.compressed && !raw.chroma ? &shifts.chroma : nullptr;
  PlaneFiller y(picture.y, format.compressed && !raw.luma ? &shifts.luma : nullptr);
  PlaneFiller u(picture.u, chroma_shifts);
  PlaneFiller v(picture.v, chroma_shifts);

  // The data is a run of segments. Each plane's blocks come in that plane's own raster order.
  const std::array<PlaneFiller*, 6> longest_segment = {&u, &v, &y, &y, &y, &y};
  const bool grey = format.sampling == Sampling::yuv400;
  const auto segment = std::span(longest_segment)
                           .first(format.sampling == Sampling::yuv422 ? 4 : 6)
                           .subspan(grey ? 5 : 0);
  for (int left = grey ? y.blocks() : u.blocks(); left > 0; --left) {
    for (PlaneFiller* plane : segment) {
      if (!plane->take_block(reader)) {
        return Damage::too_short;
      }
    }
  }
  return is_padding(reader.rest()) ? Damage::none : Damage::too_long;
}

}  // namespace ovcam::host
