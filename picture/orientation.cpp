#include "picture/orientation.hpp"

#include <array>

namespace ovcam {

Orientation numbered_orientation(std::size_t number) {
  static constexpr auto orientations = std::to_array<Orientation>({
      {},
      {},
      {.mirror = true},
      {.mirror = true, .flip = true},
      {.flip = true},
      {.transpose = true},
      {.transpose = true, .mirror = true},
      {.transpose = true, .mirror = true, .flip = true},
      {.transpose = true, .flip = true},
  });
  return number < orientations.size() ? orientations[number] : Orientation{};
}

Orientation exif_orientation(ByteView exif) {
  constexpr std::size_t label_length = 6;
  constexpr std::size_t orientation_tag = 0x112;
  constexpr std::size_t entry_length = 12;
  // EXIF is a small TIFF file.
  const ByteView tiff =
      exif.subspan(exif.size() > label_length && exif[0] == 'E' ? label_length : 0);
  const auto number = [tiff](std::size_t offset, std::size_t length) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < length && offset + length <= tiff.size(); ++i) {
      value = value << 8 | tiff[offset + (tiff[0] == 'M' ? i : length - 1 - i)];
    }
    return value;
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + i * entry_length;
    if (number(entry, 2) == orientation_tag) {
      return numbered_orientation(number(entry + 8, 2));
    }
  }
  return {};
}

}  // namespace ovcam
