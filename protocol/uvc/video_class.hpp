// The words of the USB Video Class (UVC) 1.1, for a camera and its host.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <ratio>
#include <string_view>

#include "support/bytes.hpp"

namespace ovcam::uvc {

inline constexpr std::uint8_t video_class = 0x0e;
enum class Subclass : std::uint8_t { control = 1, streaming = 2, collection = 3 };

/// The bDescriptorType of the class's own descriptors.
inline constexpr std::uint8_t class_interface = 0x24;
inline constexpr std::uint8_t class_endpoint = 0x25;

/// Table A-8.
enum class Request : std::uint8_t {
  set_cur = 0x01,
  get_cur = 0x81,
  get_min,
  get_max,
  get_res,
  get_len,
  get_info,
  get_def,
};
/// Such as "SET_CUR", or "reserved".
[[nodiscard]] std::string_view name_of(Request request);

/// Why the last request stalled (4.2.1.2).
enum class RequestError : std::uint8_t {
  none = 0,
  wrong_state = 2,
  out_of_range = 4,
  invalid_unit = 5,
  invalid_control = 6,
  invalid_request = 7,
};

/// Selectors of the streaming interface's controls.
inline constexpr std::uint8_t probe_selector = 1;
inline constexpr std::uint8_t commit_selector = 2;

enum class Format : std::uint8_t { yuyv, mjpeg };

struct FormatTraits {
  Format format;
  /// As scenarios spell it.
  std::string_view name;
  std::string_view label;
  /// The bDescriptorSubtype of the format. That of its frames is one more.
  std::uint8_t subtype;
};
inline constexpr std::array<FormatTraits, 2> formats = {
    {{Format::yuyv, "yuyv", "YUYV", 4}, {Format::mjpeg, "mjpeg", "MJPEG", 6}}};

[[nodiscard]] constexpr const FormatTraits& traits_of(Format format) {
  return formats.at(static_cast<std::size_t>(format));
}

inline constexpr std::array<std::uint8_t, 16> yuy2_guid = {
    'Y', 'U', 'Y', '2', 0x00, 0x00, 0x10, 0x00, 0x80, 0x00, 0x00, 0xaa, 0x00, 0x38, 0x9b, 0x71};

/// The unit of frame intervals.
using Interval = std::chrono::duration<std::uint32_t, std::ratio<1, 10'000'000>>;

/// The data of the probe and commit controls (table 4-47), without the fields that stay 0.
struct StreamParameters {
  static constexpr std::size_t length = 34;
  /// UVC 1.0 ends it before the clock.
  static constexpr std::size_t old_length = 26;

  std::uint16_t hint = 0;
  // Indexes count from 1.
  std::uint8_t format_index = 0;
  std::uint8_t frame_index = 0;
  std::uint32_t frame_interval = 0;
  std::uint32_t max_frame_size = 0;
  std::uint32_t max_payload_size = 0;
  std::uint32_t clock_frequency = 0;

  /// What `bytes` lacks reads as 0.
  [[nodiscard]] static StreamParameters decode(ByteView bytes);
  [[nodiscard]] Bytes encode() const;
};

/// A payload is a header and a piece of a frame (2.4.3.3).
struct PayloadHeader {
  static constexpr std::size_t full_length = 12;
  // The bits of its second byte.
  static constexpr std::uint8_t frame_id = 0x01;
  static constexpr std::uint8_t end_of_frame = 0x02;
  static constexpr std::uint8_t has_presentation_time = 0x04;
  static constexpr std::uint8_t has_source_clock = 0x08;
  static constexpr std::uint8_t error = 0x40;
  static constexpr std::uint8_t end_of_header = 0x80;

  std::uint8_t length = full_length;
  std::uint8_t flags = has_presentation_time | has_source_clock | end_of_header;
  /// The camera's clock when the frame was taken.
  std::uint32_t presentation_time = 0;
  /// Its clock, and the bus's frame number, when the frame's first payload left.
  std::uint32_t source_clock = 0;
  std::uint16_t bus_frame = 0;

  /// Always writes full_length bytes.
  void encode(ByteSpan payload) const;
  [[nodiscard]] static bool is_valid(ByteView payload) {
    return payload.size() >= 2 && payload[0] >= 2 && payload[0] <= payload.size();
  }
};

}  // namespace ovcam::uvc
