// The descriptors of a high-speed UVC 1.1 camera.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "picture/picture.hpp"
#include "protocol/usb/device.hpp"
#include "protocol/uvc/video_class.hpp"

namespace ovcam::descriptors {

struct Webcam {
  static constexpr std::uint8_t control_interface = 0;
  static constexpr std::uint8_t streaming_interface = 1;
  // The picture passes these three, in this order.
  static constexpr std::uint8_t camera_terminal = 1;
  static constexpr std::uint8_t processing_unit = 2;
  static constexpr std::uint8_t output_terminal = 3;

  static constexpr std::uint8_t stream_endpoint = usb::direction_in | 1;
  static constexpr std::uint8_t status_endpoint = usb::direction_in | 3;
  /// The bytes in a microframe, from alternate 1 on. Alternate 0 has no endpoint.
  static constexpr std::array<std::uint16_t, 5> isochronous_sizes = {256, 512, 1024, 2048, 3072};
  static constexpr std::uint16_t bulk_packet_size = 512;
  static constexpr std::uint32_t clock_frequency = 48'000'000;

  struct FrameSize {
    Size size;
    /// In frames a second, the fastest first.
    std::vector<int> rates;
  };
  struct Format {
    uvc::Format format;
    std::vector<FrameSize> frames;
  };

  [[nodiscard]] static constexpr std::uint32_t interval_of(int rate) {
    return uvc::Interval::period::den / rate;
  }
  /// The length of a YUYV frame, which no MJPEG frame passes.
  [[nodiscard]] static constexpr std::uint32_t buffer_size(Size size) {
    return 2U * size.width * size.height;
  }

  std::uint16_t vendor = 0;
  std::uint16_t product = 0;
  /// In UTF-8. One that is empty is left out.
  std::string manufacturer;
  std::string product_name;
  std::string serial;
  bool bulk = false;
  /// The first of each list is the default.
  std::vector<Format> formats;
  /// The bmControls of each.
  std::uint32_t terminal_controls = 0;
  std::uint32_t unit_controls = 0;
};

[[nodiscard]] usb::Descriptors descriptors_of(const Webcam& webcam);

}  // namespace ovcam::descriptors
