#include "emulator/ov528/camera_interface.hpp"

#include <algorithm>

#include "emulator/ov528/fields.hpp"

namespace ovcam::emulator::ov528 {
namespace {

/// The sensor's loops have settled by then, so earlier fields of a long wait change nothing.
constexpr std::int64_t most_fields_stepped = 64;
constexpr int fields_awaited = 30;

}  // namespace

void CameraInterface::run_until(Duration now) {
  if (next_field_ < now) {
    let_pass((now - next_field_ - Duration{1}) / period_ + 1);
  }
}

std::optional<CameraInterface::Frame> CameraInterface::capture(Duration now, std::int64_t discarded,
                                                               std::uint32_t number) {
  if (next_field_ > now + 3 * period_) {
    restart(now);  // the capture that it ran ahead for is given up
  }
  let_pass(discarded);
  const bool in_step =
      registers_.is_set(field::href_polarity) && registers_.is_set(field::vsync_polarity);
  for (int waited = 0; waited < fields_awaited; ++waited) {
    const Duration start = next_field_;
    const sensor::FieldTiming timing = next_field();
    if (in_step && timing.vsync && timing.window.width > 0) {
      separate(sensor_.read_out(number).y);
      down_sample();
      return Frame{scaled_, start, period_};
    }
  }
  return std::nullopt;
}

sensor::FieldTiming CameraInterface::next_field() {
  const sensor::FieldTiming timing = sensor_.begin_field(next_field_);
  period_ = timing.period;
  next_field_ += period_;
  return timing;
}

void CameraInterface::let_pass(std::int64_t fields) {
  const std::int64_t stepped = std::min(fields, most_fields_stepped);
  next_field_ += (fields - stepped) * period_;
  for (std::int64_t index = 0; index < stepped; ++index) {
    next_field();
  }
}

void CameraInterface::separate(const Plane& bus) {
  const int left = std::max<int>(registers_.get(field::hsb), 1) - 1;
  const int top = std::max<int>(registers_.get(field::vsb), 1) - 1;
  const int pairs = (bus.width() - left) / 4;
  if (pairs <= 0 || top >= bus.height()) {
    window_ = Picture({2, 1}, Chroma::yuv422);
    return;
  }
  window_.resize({2 * pairs, bus.height() - top}, Chroma::yuv422);
  for (int row = 0; row < window_.y.height(); ++row) {
    const std::uint8_t* __restrict in = bus.row(top + row) + left;
    std::uint8_t* __restrict y = window_.y.row(row);
    std::uint8_t* __restrict u = window_.u.row(row);
    std::uint8_t* __restrict v = window_.v.row(row);
    for (int pair = 0; pair < pairs; ++pair) {
      u[pair] = in[4 * pair];
      y[2 * pair] = in[4 * pair + 1];
      v[pair] = in[4 * pair + 2];
      y[2 * pair + 1] = in[4 * pair + 3];
    }
  }
}

void CameraInterface::down_sample() {
  const Size size = {4 * std::max<int>(registers_.get(field::hpl), 1),
                     4 * std::max<int>(registers_.get(field::vpl), 1)};
  Size taken = window_.size();
  if (registers_.get(field::spc0) == field::no_special_size) {
    const int factor = 1 << std::min(registers_.get(field::down_sampling), 2U);
    taken = {std::min(taken.width, factor * size.width),
             std::min(taken.height, factor * size.height)};
  }
  scaled_.resize(size, Chroma::yuv422);
  scaler_.scale(window_, {0, 0, 1.0 * taken.width, 1.0 * taken.height}, scaled_);
}

}  // namespace ovcam::emulator::ov528
