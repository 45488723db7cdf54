#include "emulator/sensor/array.hpp"

#include <algorithm>

#include "emulator/sensor/fields.hpp"
#include "emulator/sensor/samples.hpp"
#include "picture/color.hpp"
#include "picture/prefetch.hpp"

namespace ovcam::emulator::sensor {

ArrayReader::ArrayReader(const Picture* scene, const Settings& settings,
                         const Settings& calibration, const Scan& scan, bool odd)
    : scan_(scan),
      mirror_(settings.is_set(field::mirror)),
      blends_rows_(scan.quarter && (!scan.interlaced || settings.is_set(field::same_fields))),
      parity_(scan.interlaced && !odd && !blends_rows_ ? 1 : 0),
      rows_per_row_(settings.model().array.height / scan.raster.height) {
  const auto change = [&](const BitField& bits) {
    return settings.get(bits) - calibration.get(bits);
  };
  const int left = scan.left - change(field::pixel_shift);
  const int chroma_left = (left >> 1) - change(field::delay_uv);
  const int width = scan.raster.width;
  const bool bars = settings.is_set(field::color_bars);
  const bool color = settings.model().color && !settings.is_set(field::black_and_white);
  const bool sees = scene != nullptr && !bars;
  channels_ = {{{sees ? &scene->y : nullptr, left, width, 0},
                {sees && color ? &scene->u : nullptr, chroma_left, width / 2, neutral_chroma},
                {sees && color ? &scene->v : nullptr, chroma_left, width / 2, neutral_chroma}}};
  if (bars) {
    draw_color_bars();
  }
  for (Channel& channel : std::span(channels_).subspan(!bars ? 0 : color ? 3 : 1)) {
    channel.line.fill(channel.black);
  }
}

void ArrayReader::draw_color_bars() {
  constexpr int bars = 8;
  auto& [y, u, v] = channels_;
  for (int x = 0; x < y.width; ++x) {
    // From white to black, a bar's number counts down in the bits green, red and blue.
    const int bits = bars - 1 - x * bars / y.width;
    const auto level = [bits](int bit) -> std::uint8_t { return (bits & bit) != 0 ? 191 : 0; };
    const Yuv color = to_yuv({level(2), level(4), level(1)});
    y.line[x] = color.y;
    u.line[x / 2] = color.u;
    v.line[x / 2] = color.v;
  }
}

int ArrayReader::array_row(int number) const {
  // The spare rows around the scene repeat its edge.
  return std::clamp(scan_.top + number, 0, scan_.raster.height - 1) * rows_per_row_ + parity_;
}

void ArrayReader::read(int number, const Row& out) {
  const int row = array_row(number);
  read(channels_[0], row, out.y, out.width);
  read(channels_[1], row, out.u, out.pairs);
  read(channels_[2], row, out.v, out.pairs);
}

void ArrayReader::read(Channel& channel, int row, std::uint8_t* out, int count) const {
  const std::uint8_t* line = channel.line.data();
  if (channel.plane != nullptr && scan_.quarter) {
    halve_rows(channel.plane->row(row), channel.plane->row(blends_rows_ ? row + 1 : row),
               ByteSpan(channel.line).first(channel.width));
  } else if (channel.plane != nullptr) {
    line = channel.plane->row(row);
    prefetch_after(*channel.plane, row);
  }
  const int first = std::clamp(-channel.left, 0, count);
  const int end = std::clamp(channel.width - channel.left, first, count);
  std::fill(out, out + first, channel.black);
  std::fill(out + end, out + count, channel.black);
  if (first == end) {
    return;
  }
  if (mirror_) {
    const std::uint8_t* last = line + (channel.width - channel.left - first);
    std::reverse_copy(last - (end - first), last, out + first);
  } else {
    std::copy_n(line + (channel.left + first), end - first, out + first);
  }
}

}  // namespace ovcam::emulator::sensor
