// Turns an OV511's frame, raw or compressed by OmniCE, into a picture.
//
// A frame is in the Linux driver's native form (V4L2's O511): its packets from SOF on, without
// their packet numbers, then the first 11 bytes of the EOF packet.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "picture/picture.hpp"
#include "protocol/encoded_frame.hpp"
#include "support/bytes.hpp"

namespace ovcam::host {

/// What Linux uploads, and libv4l assumes.
[[nodiscard]] const OmniCeTables& linux_shifts();

enum class Sampling { yuv422, yuv420, yuv400 };

struct FrameFormat {
  Size size;
  Sampling sampling = Sampling::yuv420;
  bool compressed = false;
  bool operator==(const FrameFormat&) const = default;
};

/// What the frame's SOF and EOF say, or nothing if it lacks either.
[[nodiscard]] std::optional<FrameFormat> frame_format(ByteView frame);

/// The length of the frame with which `stream` starts, where frames follow one another as
/// `v4l2-ctl --stream-to` writes them. A frame without EOF ends at the next SOF, or with `stream`.
[[nodiscard]] std::size_t frame_length(ByteView stream);

enum class Damage { none, no_markers, too_short, too_long };
/// Such as "its data ends before its picture does".
[[nodiscard]] std::string_view describe(Damage damage);

/// Safe on any bytes. Unless the result is `no_markers`, `picture` gets the frame's size and all
/// that could be decoded. It is 4:2:2 if the frame is, and else 4:2:0.
[[nodiscard]] Damage decode_frame(ByteView frame, Picture& picture,
                                  const OmniCeTables& shifts = linux_shifts());

/// The same for a caller that knows the format better than the markers do. Where OmniCE is on
/// for only one of luma and chroma, `raw` names the other.
struct RawChannels {
  bool luma = false;
  bool chroma = false;
};
[[nodiscard]] Damage decode_frame(ByteView frame, const FrameFormat& format, Picture& picture,
                                  const OmniCeTables& shifts = linux_shifts(),
                                  RawChannels raw = {});

}  // namespace ovcam::host
