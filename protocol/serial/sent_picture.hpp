// A picture as it crosses a serial line.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "support/bytes.hpp"

namespace ovcam::serial {

/// By the colour type of the Initial command. docs/serial.md gives the layouts.
enum class Encoding : std::uint8_t {
  gray2 = 1,
  gray4,
  gray8,
  rgb332,
  rgb444,
  rgb565,
  jpeg,
  crycby
};

struct EncodingTraits {
  std::string_view name;
  /// On the line. 0 for JPEG.
  int bits_per_pixel;
};

[[nodiscard]] constexpr EncodingTraits traits_of(Encoding encoding) {
  constexpr std::array<EncodingTraits, 8> table = {{{"2-bit grey", 2},
                                                    {"4-bit grey", 4},
                                                    {"8-bit grey", 8},
                                                    {"8-bit colour", 8},
                                                    {"12-bit colour", 16},
                                                    {"16-bit colour", 16},
                                                    {"JPEG", 0},
                                                    {"CrYCbY", 16}}};
  return table.at(static_cast<std::size_t>(encoding) - 1);
}

struct SentPicture {
  Encoding encoding = Encoding::jpeg;
  int width = 0;
  int height = 0;
  /// Without the framing of packages.
  ByteView bytes;
};

}  // namespace ovcam::serial
