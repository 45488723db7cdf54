// What passes the seams of a bridge with SeamKind::video_class.
#pragma once

#include <cstdint>

#include "protocol/uvc/video_class.hpp"

namespace ovcam::emulator::uvc {

/// The answer to a request that reads the probe control.
struct ProbeAnswer {
  ovcam::uvc::Request request;
  ovcam::uvc::StreamParameters parameters;
  /// The most that any alternate carries.
  std::uint32_t largest_payload = 0;
  bool stalls = false;
};

/// A whole frame, before it is cut into payloads. A tap may change its length.
struct OutgoingFrame {
  ovcam::uvc::Format format;
  Bytes& bytes;
};

struct OutgoingHeader {
  ovcam::uvc::PayloadHeader header;
  bool starts_frame = false;
  bool ends_frame = false;
  /// The frame ID that the last payload left with.
  std::uint8_t last_frame_id = 0;
};

}  // namespace ovcam::emulator::uvc
