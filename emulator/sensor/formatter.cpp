#include "emulator/sensor/formatter.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "emulator/sensor/fields.hpp"
#include "emulator/sensor/samples.hpp"
#include "picture/color.hpp"

namespace ovcam::emulator::sensor {
namespace {

void clip_to_range(Picture& picture, const Settings& settings) {
  const bool full = settings.is_set(field::full_range);
  const std::uint8_t low = full ? 0x01 : 16;
  const std::uint8_t chroma_high = full ? 0xfe : settings.is_set(field::rgb) ? 235 : 240;
  clip(picture.y.samples(), low, full ? 0xfe : 235);
  clip(picture.u.samples(), low, chroma_high);
  clip(picture.v.samples(), low, chroma_high);
}

Rgb color_at(const Picture& picture, int x, int y) {
  y = std::min(y, picture.y.height() - 1);
  x = std::min(x, picture.y.width() - 1);
  return to_rgb(Yuv{picture.y.row(y)[x], picture.u.row(y)[x / 2], picture.v.row(y)[x / 2]});
}

/// The colour filters alternate B G in the first row and G R in the second.
std::uint8_t bayer_at(const Picture& picture, int x, int y) {
  const Rgb color = color_at(picture, x, y);
  return x % 2 != y % 2 ? color.g : y % 2 == 0 ? color.b : color.r;
}

/// G on the Y bus, and B and R in the places of U and V.
void to_gbr422(const Picture& picture, const Row& out, int y) {
  for (int x = 0; x < out.width; ++x) {
    out.y[x] = color_at(picture, x, y).g;
  }
  for (int x = 0; x < out.pairs; ++x) {
    out.u[x] = color_at(picture, 2 * x, y).b;
    out.v[x] = color_at(picture, 2 * x + 1, y).r;
  }
}

/// The two-line scheme sends each row twice: G R rows on the Y bus, and B G rows on the UV bus.
void to_raw(const Picture& picture, const Row& out, int y, bool one_line) {
  for (int x = 0; x < out.width; ++x) {
    out.y[x] = bayer_at(picture, x, one_line ? y : y | 1);
  }
  const int blue_row = std::min(y + 1, picture.y.height() - 1) & ~1;
  for (int x = 0; x < out.pairs; ++x) {
    out.u[x] = bayer_at(picture, 2 * x, blue_row);
    out.v[x] = bayer_at(picture, 2 * x + 1, blue_row);
  }
}

std::uint8_t mean_of(ByteView samples) {
  return (std::accumulate(samples.begin(), samples.end(), std::size_t{0}) + samples.size() / 2) /
         samples.size();
}

/// Each line ends in its own mean, and the last four in the field's Y, R, B and G.
void attach_averages(const Picture& picture, Plane& y_bus, int length) {
  const Yuv mean{mean_of(picture.y.samples()), mean_of(picture.u.samples()),
                 mean_of(picture.v.samples())};
  const Rgb color = to_rgb(mean);
  const std::array<int, 4> of_field = {mean.y, color.r, color.b, color.g};
  const int width = y_bus.width();
  for (int y = 0; y < y_bus.height(); ++y) {
    const int place = y - (y_bus.height() - static_cast<int>(of_field.size()));
    const int value =
        place >= 0 ? of_field[place] : mean_of({y_bus.row(y), static_cast<std::size_t>(width)});
    std::fill(y_bus.row(y) + std::max(0, width - length), y_bus.row(y) + width,
              std::clamp(value, 0x01, 0xfe));
  }
}

void multiplex(const Row& in, std::uint8_t* __restrict out, bool luma_first) {
  const int luma = luma_first ? 0 : 1;
  for (int x = 0; x < in.width; ++x) {
    out[2 * x + luma] = in.y[x];
    out[2 * x + 1 - luma] = (x % 2 == 0 ? in.u : in.v)[x / 2];
  }
}

void reverse_bits(Plane& plane) {
  for (std::uint8_t& sample : plane.samples()) {
    sample = sample << 4 | sample >> 4;
    sample = (sample & 0x33) << 2 | (sample & 0xcc) >> 2;
    sample = (sample & 0x55) << 1 | (sample & 0xaa) >> 1;
  }
}

/// The samples of the 16-bit formats.
void fill_buses(Picture& picture, Picture& buses, const Settings& settings, const Scan& scan) {
  const bool one_line = is_one_line(settings, scan);
  const bool raw = settings.is_set(field::rgb) && (one_line || !settings.is_set(field::green_on_y));
  buses.resize(picture.size(), Chroma::yuv422);
  for (int y = 0; y < picture.y.height(); ++y) {
    const Row out(buses, y);
    if (raw) {
      to_raw(picture, out, y, one_line);
    } else if (settings.is_set(field::rgb)) {
      to_gbr422(picture, out, y);
    } else {
      std::copy_n(picture.y.row(y), out.width, out.y);
      std::copy_n(picture.u.row(y), out.pairs, out.u);
      std::copy_n(picture.v.row(y), out.pairs, out.v);
    }
  }
  clip_to_range(buses, settings);
  if (!raw && !settings.is_set(field::u_first)) {
    std::swap(buses.u, buses.v);
  }
  if (settings.is_set(field::averages)) {
    attach_averages(picture, buses.y, scan.quarter ? 2 : 4);
  }
  if (settings.is_set(field::swap_bits)) {
    for (Plane* plane : {&buses.y, &buses.u, &buses.v}) {
      reverse_bits(*plane);
    }
  }
}

}  // namespace

const Picture& Formatter::format(Picture& picture, const Settings& settings, const Scan& scan,
                                 const FieldTiming& timing) {
  const bool floats = settings.is_set(field::tristate);
  if (floats || settings.is_set(field::invert_href)) {
    one_bus_.resize(timing.window, Chroma::yuv422);
    one_bus_.y.fill(floats ? floating_bus : 16);
    one_bus_.u.fill(floating_bus);
    one_bus_.v.fill(floating_bus);
    return one_bus_;
  }

  Picture* buses = &picture;
  if (timing.rgb || !settings.is_set(field::u_first) || settings.is_set(field::averages) ||
      settings.is_set(field::swap_bits)) {
    buses = &two_buses_;
    fill_buses(picture, two_buses_, settings, scan);
  } else {
    clip_to_range(picture, settings);
  }
  if (timing.drives_uv_bus) {
    return *buses;
  }

  one_bus_.resize(timing.window, Chroma::yuv422);
  for (int y = 0; y < timing.window.height; ++y) {
    if (is_eight_bit(settings)) {
      multiplex(Row(*buses, y), one_bus_.y.row(y), settings.is_set(field::luma_first));
    } else {
      std::copy_n(buses->y.row(y), timing.window.width, one_bus_.y.row(y));
    }
  }
  one_bus_.u.fill(floating_bus);
  one_bus_.v.fill(floating_bus);
  return one_bus_;
}

}  // namespace ovcam::emulator::sensor
