// What a UVC camera's configuration descriptor offers.
#pragma once

#include <cstdint>
#include <vector>

#include "picture/picture.hpp"
#include "protocol/usb/summary.hpp"
#include "protocol/uvc/video_class.hpp"

namespace ovcam::host {

struct UvcMode {
  uvc::Format format = uvc::Format::yuyv;
  Size size;
  /// The indexes and the default interval.
  uvc::StreamParameters parameters;
};

struct UvcCapabilities {
  /// Reads the first streaming interface. Throws CameraError if it has no YUYV or MJPEG.
  explicit UvcCapabilities(ByteView configuration);

  std::vector<UvcMode> modes;
  /// Those of its alternates that have an endpoint.
  std::vector<usb::AlternateSummary> alternates;
};

}  // namespace ovcam::host
