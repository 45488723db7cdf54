// The words of the protocol that serial camera modules speak. Every message is AA, an ID and four
// parameters.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace ovcam::serial {

enum class Id : std::uint8_t {
  initial = 0x01,
  get_picture = 0x04,
  snapshot = 0x05,
  set_package_size = 0x06,
  set_baudrate = 0x07,
  reset = 0x08,
  power_off = 0x09,
  data = 0x0a,
  sync = 0x0d,
  ack = 0x0e,
  nak = 0x0f,
  light = 0x13,
  levels = 0x14,  // contrast, brightness and exposure
  sleep = 0x15,
};

/// The codes that the firmware uses. The manuals name them, and say nothing of their causes.
enum class Nak : std::uint8_t {
  picture_type = 0x01,
  up_scale = 0x02,
  jpeg_too_large = 0x08,
  picture_format = 0x09,
  picture_size = 0x0a,
  parameter = 0x0b,
  unexpected_command = 0x06,
  register_timeout = 0x0c,
  unknown_id = 0x0d,
  not_ready = 0x0f,
  package_number = 0x10,
  package_size = 0x11,
  header = 0xf0,
};

inline constexpr std::uint8_t message_start = 0xaa;
using Message = std::array<std::uint8_t, 6>;
inline constexpr Message sync_message = {message_start, 0x0d, 0, 0, 0, 0};

/// A package's ID, size and verify code.
inline constexpr std::size_t package_overhead = 6;

/// Get Picture's first parameter.
enum class PictureType : std::uint8_t { snapshot = 1, preview = 2, grove_jpeg = 3, jpeg = 5 };

struct Command {
  Id id;
  /// The top bits of the ID byte, in a dialect that has addresses.
  std::uint8_t address = 0;
  std::uint8_t p1 = 0;
  std::uint8_t p2 = 0;
  std::uint8_t p3 = 0;
  std::uint8_t p4 = 0;

  /// It acts even on a camera that is busy.
  [[nodiscard]] bool is_urgent_reset() const { return id == Id::reset && p4 == 0xff; }
  [[nodiscard]] bool asks_for_picture() const {
    return id == Id::snapshot || id == Id::get_picture;
  }
};

/// As the trace spells it.
[[nodiscard]] std::string_view name_of(Id id);

}  // namespace ovcam::serial
