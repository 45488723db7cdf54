#include "emulator/sensor/scan.hpp"

#include <algorithm>

#include "emulator/sensor/fields.hpp"

namespace ovcam::emulator::sensor {
namespace {

constexpr int clocks_per_line = 858;
constexpr int lines_per_frame = 525;
constexpr int frames_per_second = 30;
constexpr int vsync_lines = 3;
constexpr int first_row = 0x05;
constexpr int inverted_vsync = 1;  // of field::sync_polarity

/// The counter's low values follow its high ones within a line.
int column_position(const WindowCounters& counters, int column) {
  const int from_first = column - counters.first_column;
  return from_first < -1 ? from_first + counters.column_count : from_first;
}

/// The array has two spare steps past the scene. A window is never larger than the scene.
int extent(int start, int end, int step, int limit) {
  return std::clamp(std::min(end * step, limit + 2 * step) - start * step, 0, limit);
}

int slot_count(const Settings& settings) {
  return 2 * std::max(1, settings.get(field::field_interval));
}

}  // namespace

Scan::Scan(const Settings& settings, int clock_divisor)
    : interlaced(settings.model().can_interlace && !settings.is_set(field::progressive)),
      quarter(settings.is_set(field::quarter)),
      adjustment(settings.is_set(field::adjust_rate)
                     ? settings.get(field::rate_high) << 8 | settings.get(field::rate_low)
                     : 0) {
  const Model& model = settings.model();
  const int across = quarter ? 2 : 1;
  const int down = quarter || interlaced ? 2 : 1;
  raster = {model.array.width / across, model.array.height / down};

  const WindowCounters& counters = model.window;
  const int column_step = counters.pixels_per_column / across;
  const int row_step = 2 / down;
  const int start = column_position(counters, settings.get(field::column_start));
  const int end = column_position(counters, settings.get(field::column_end)) - counters.overshoot;
  const int upper = settings.get(field::row_start) - first_row;
  const int lower = settings.get(field::row_end) - first_row;
  left = start * column_step;
  top = upper * row_step;
  window = {extent(start, end, column_step, raster.width),
            extent(upper, lower + 1 - counters.overshoot, row_step, raster.height)};
  if (settings.is_set(field::wide_line)) {
    constexpr int black_pixels = 80;
    left = -black_pixels / across;
    window.width = raster.width - left;
  }
  if (window.width == 0 || window.height == 0 || lower <= upper) {
    window = {};
    top = 0;
  }

  const std::int64_t clocks = std::int64_t{clocks_per_line + adjustment} *
                              (settings.get(field::prescaler) + 1) * clock_divisor;
  const Duration frame =
      Duration{std::chrono::seconds(1)} * clocks / (clocks_per_line * frames_per_second);
  line_period = frame / lines_per_frame;
  period = interlaced ? frame / 2 : frame;
}

Duration Scan::row_period() const {
  return quarter && !interlaced ? 2 * line_period : line_period;
}

Duration Scan::first_line() const {
  return (vsync_lines + (interlaced ? 14 : 35)) * line_period + top * row_period();
}

FieldTiming Scan::timing(const Settings& settings, bool odd) const {
  FieldTiming pins{.period = period,
                   .first_line = first_line(),
                   .line_period = row_period(),
                   .window = window,
                   .vsync = odd || !interlaced || !settings.is_set(field::frame_sync),
                   .odd = odd,
                   .changes_on_rising_edge = settings.is_set(field::invert_pclk),
                   .rgb = settings.is_set(field::rgb),
                   .drives_uv_bus = !is_eight_bit(settings) && !is_one_line(settings, *this) &&
                                    !settings.is_set(field::black_and_white) &&
                                    !settings.is_set(field::tristate)};
  if (settings.get(field::sync_polarity) == inverted_vsync) {
    pins.first_line -= vsync_lines * line_period;
  }
  if (settings.is_set(field::invert_href) && window.width > 0) {
    pins.window.width = (clocks_per_line / (quarter ? 2 : 1) - window.width) & ~1;
  }
  if (is_eight_bit(settings)) {
    pins.window.width *= 2;
  }
  return pins;
}

bool is_eight_bit(const Settings& settings) {
  return settings.is_set(field::eight_bit) || settings.is_set(field::ccir656);
}

bool is_one_line(const Settings& settings, const Scan& scan) {
  return settings.is_set(field::rgb) && settings.is_set(field::one_line) && !scan.interlaced;
}

FieldSelector::FieldChoice FieldSelector::next(const Settings& settings, const Scan& scan) {
  if (!scan.interlaced) {
    fields_ += fields_ % 2;
  }
  const std::uint64_t number = fields_;
  fields_ += scan.interlaced ? 1 : 2;

  const FieldMode mode{settings.get(field::field_mode)};
  const bool begins_frame = number % 2 == 0;
  FieldChoice choice{.odd = scan.interlaced && begins_frame};
  if (begins_frame) {
    choice.single_frame_done = in_single_frame_;
    in_single_frame_ =
        !in_single_frame_ && mode == FieldMode::off && settings.is_set(field::single_frame);
  }
  const unsigned slot = scan.interlaced && mode == FieldMode::even ? 1 : 0;
  choice.shown = mode == FieldMode::off
                     ? in_single_frame_
                     : mode == FieldMode::frame || number % slot_count(settings) == slot;
  return choice;
}

double FieldSelector::share_shown(const Settings& settings, const Scan& scan) {
  switch (FieldMode{settings.get(field::field_mode)}) {
    case FieldMode::off:
      return 0;
    case FieldMode::frame:
      return 1;
    default:
      return (scan.interlaced ? 1.0 : 2.0) / slot_count(settings);
  }
}

}  // namespace ovcam::emulator::sensor
