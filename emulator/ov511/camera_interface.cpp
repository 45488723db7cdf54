#include "emulator/ov511/camera_interface.hpp"

#include <algorithm>
#include <cstring>

#include <fmt/format.h>

#include "emulator/ov511/fields.hpp"
#include "emulator/ov511/rules.hpp"
#include "picture/prefetch.hpp"

namespace ovcam::emulator::ov511 {
namespace {

struct FormatFields {
  BitField pixels, lines, pixel_divisor, line_divisor, both_buses, odd_lines, is_420, luma_filter;
};

constexpr FormatFields video_fields{field::pxcnt, field::lncnt, field::pxdv, field::lndv,
                                    field::m400,  field::lstr,  field::m420, field::yfir};
constexpr FormatFields snapshot_fields{field::snpx,  field::snln,    field::snpd,  field::snld,
                                       field::sn400, field::snalstr, field::sn420, field::snyfir};

/// By DLYM: neither, the data, HREF or both are delayed.
constexpr std::array<int, 4> data_delays = {0, 1, -1, 0};
constexpr std::uint8_t blank_luma = 16;

void keep_every(int step, const std::uint8_t* in, std::uint8_t* out, int count) {
  if (step == 1) {
    std::copy_n(in, count, out);
    return;
  }
  for (int x = 0; x < count; ++x) {
    out[x] = in[x * step];
  }
}

void average_every(int step, const std::uint8_t* in, std::uint8_t* out, int count) {
  for (int x = 0; x < count; ++x) {
    int sum = step / 2;
    for (int i = 0; i < step; ++i) {
      sum += in[x * step + i];
    }
    out[x] = static_cast<std::uint8_t>(sum / step);
  }
}

/// Merges the second line of a 4:2:0 pair into the first.
void blend_every(int step, const std::uint8_t* in, std::uint8_t* out, int count) {
  int x = 0;
  // Eight means at once, each rounded up.
  for (std::array<std::uint64_t, 2> pair{}; step == 1 && x + 8 <= count; x += 8) {
    std::memcpy(pair.data(), in + x, 8);
    std::memcpy(&pair[1], out + x, 8);
    const std::uint64_t means =
        (pair[0] | pair[1]) - ((pair[0] ^ pair[1]) >> 1 & 0x7f7f'7f7f'7f7f'7f7f);
    std::memcpy(out + x, &means, 8);
  }
  for (; x < count; ++x) {
    out[x] = static_cast<std::uint8_t>((in[x * step] + out[x] + 1) / 2);
  }
}

/// Extends a chroma plane that ends within a block by repeating its last column and row.
void pad_chroma(ByteSpan plane, int stride, Size used) {
  for (int y = 0; y < block_side; ++y) {
    std::uint8_t* row = &plane[y * stride];
    if (y >= used.height) {
      std::copy_n(row - stride, stride, row);
    } else {
      std::fill(row + used.width, row + stride, row[used.width - 1]);
    }
  }
}

}  // namespace

Layout CameraInterface::programmed_layout(bool snapshot) const {
  const FormatFields& fields = snapshot ? snapshot_fields : video_fields;
  const auto in_pixels = [this](const BitField& count) {
    return static_cast<int>(registers_.get(count) + 1) * block_side;
  };
  const Sampling colour = registers_.is_set(fields.is_420) ? Sampling::yuv420 : Sampling::yuv422;
  return {{in_pixels(fields.pixels), in_pixels(fields.lines)},
          registers_.is_set(fields.both_buses) ? colour : Sampling::y400};
}

std::optional<CaptureSettings> CameraInterface::plan(const sensor::FieldTiming& timing,
                                                     bool snapshot) {
  const FormatFields& fields = snapshot ? snapshot_fields : video_fields;
  CaptureSettings capture{.layout = programmed_layout(snapshot),
                          .pixel_divisor = 1 << registers_.get(fields.pixel_divisor),
                          .line_divisor = 1 << registers_.get(fields.line_divisor),
                          .delay = latch_delay(timing)};
  capture.first_line = capture.line_divisor > 1 && !registers_.is_set(fields.odd_lines) ? 1 : 0;
  // Table 1: there is no filter for 8-bit RGB.
  capture.luma_filter = registers_.is_set(fields.luma_filter) && capture.pixel_divisor > 1 &&
                        (capture.layout.has_chroma() || !timing.rgb);

  const int lines_wanted = capture.layout.size.height;
  const int lines_given = timing.window.height / capture.line_divisor / block_side * block_side;
  capture.layout.size.height = std::min(lines_wanted, lines_given);
  return check(capture, timing, lines_wanted) ? std::optional(capture) : std::nullopt;
}

int CameraInterface::latch_delay(const sensor::FieldTiming& timing) const {
  const bool latches_as_data_changes =
      registers_.is_set(field::pem) == timing.changes_on_rising_edge;
  return data_delays.at(registers_.get(field::dlym)) + (latches_as_data_changes ? 1 : 0);
}

bool CameraInterface::check(const CaptureSettings& capture, const sensor::FieldTiming& timing,
                            int lines_wanted) {
  const Layout& layout = capture.layout;
  const int pixels_taken = layout.size.width * capture.pixel_divisor;
  const bool too_narrow = timing.window.width < pixels_taken;
  const bool too_large = layout.strips() > layout.dram_strips();
  if (too_narrow) {
    events_.report(rule::window_too_narrow,
                   "the sensor's lines have {} pixels, but the bridge takes {}, so it sends only "
                   "zero packets; widen the sensor's window, or lower PXCNT (0x12) or PXDV (0x14)",
                   timing.window.width, pixels_taken);
  }
  if (too_large) {
    events_.report(rule::picture_too_large,
                   "the DRAM holds {} pixels in {}, too few for {}x{}, so no frame is sent; choose "
                   "a smaller size, 4:2:0 (0x18) or 4:0:0 (0x16)",
                   layout.traits().max_pixels, layout.traits().name, layout.size.width,
                   layout.size.height);
  }
  if (layout.size.height < lines_wanted) {
    events_.report(rule::window_too_short,
                   "the bridge is set for {} lines, but the sensor's window gives only {}; EOF "
                   "says so, and a driver that checks it will drop the frame",
                   lines_wanted, layout.size.height);
  }
  if (layout.has_chroma() && !timing.drives_uv_bus) {
    events_.report(rule::uv_bus_floating,
                   "the bridge takes chroma from the UV bus, which the sensor does not drive; "
                   "write 0 to M400 (0x16), or put the sensor in 16-bit mode");
  }
  return !too_narrow && !too_large && layout.size.height > 0;
}

void CameraInterface::write_strip(const CaptureSettings& capture, const Picture& buses, int index,
                                  const Strip& strip) {
  const Layout& layout = capture.layout;
  const int top = index * layout.strip_lines();
  const int lines = std::min(layout.strip_lines(), layout.size.height - top);
  const int lines_per_chroma_row = layout.strip_lines() / block_side;
  const int chroma_width = layout.size.width / 2;
  const int step = capture.pixel_divisor;

  for (int y = 0; y < lines; ++y) {
    const Line in =
        latch_line(capture, buses, capture.first_line + (top + y) * capture.line_divisor);
    prefetch(strip.y.subspan(std::min(y + 1, lines - 1) * layout.luma_stride(), layout.size.width));
    const auto take_luma = capture.luma_filter ? average_every : keep_every;
    take_luma(step, in.y, &strip.y[y * layout.luma_stride()], layout.size.width);
    if (layout.has_chroma()) {
      const auto take_chroma = y % lines_per_chroma_row == 0 ? keep_every : blend_every;
      const int offset = y / lines_per_chroma_row * layout.chroma_stride();
      take_chroma(step, in.u, &strip.u[offset], chroma_width);
      take_chroma(step, in.v, &strip.v[offset], chroma_width);
    }
  }
  if (layout.has_chroma()) {
    const Size used{chroma_width, lines / lines_per_chroma_row};
    pad_chroma(strip.u, layout.chroma_stride(), used);
    pad_chroma(strip.v, layout.chroma_stride(), used);
  }
}

CameraInterface::Line CameraInterface::latch_line(const CaptureSettings& capture,
                                                  const Picture& buses, int line) {
  prefetch_after(buses, line);
  const Line driven{buses.y.row(line), buses.u.row(line), buses.v.row(line)};
  const bool pio_holds_buses = registers_.is_set(field::enpio);
  if (capture.delay == 0 && !pio_holds_buses) {
    return driven;
  }
  const int clocks = capture.layout.size.width * capture.pixel_divisor;
  latched_.resize(std::max<std::size_t>(latched_.size(), 2 * clocks));
  std::uint8_t* const y = latched_.data();
  const std::array<std::uint8_t*, 2> uv = {y + clocks, y + clocks + clocks / 2};
  if (pio_holds_buses) {
    events_.report(rule::pio_during_video,
                   "the PIO port holds the video buses, so the picture is lost; write 0 to ENPIO "
                   "(0x38) after each PIO cycle");
    std::fill_n(y, clocks, registers_.peek(field::pdata.address));
    std::fill_n(uv[0], clocks, registers_.peek(field::padd.address));
    return {y, uv[0], uv[1]};
  }
  for (int clock = 0; clock < clocks; ++clock) {
    const int source = clock - capture.delay;
    const bool in_window = source >= 0 && source < buses.y.width();
    y[clock] = in_window ? driven.y[source] : blank_luma;
    uv.at(clock % 2)[clock / 2] =
        in_window ? (source % 2 == 0 ? driven.u : driven.v)[source / 2] : neutral_chroma;
  }
  return {y, uv[0], uv[1]};
}

}  // namespace ovcam::emulator::ov511
