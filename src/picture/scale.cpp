#include "picture/scale.hpp"

#include <cmath>

#include "picture/color.hpp"

namespace ovcam {
namespace {

constexpr int weight_bits = 14;
/// The fraction that a sample keeps between the two passes.
constexpr int fraction_bits = 6;

double catmull_rom(double distance) {
  const double d = std::abs(distance);
  if (d >= 2) {
    return 0;
  }
  return d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2;
}

void add_weighted_row(const std::uint8_t* row, std::int16_t weight, std::span<std::int32_t> sums) {
  for (std::size_t x = 0; x < sums.size(); ++x) {
    sums[x] += std::int16_t{row[x]} * weight;
  }
}

/// A `fixed_taps` other than 0 lets the compiler unroll the common cases.
template <int fixed_taps>
void filter_row(const std::int16_t* row, std::span<const int> first, const std::int16_t* weights,
                int any_taps, std::uint8_t* out) {
  constexpr int shift = weight_bits + fraction_bits;
  const int taps = fixed_taps != 0 ? fixed_taps : any_taps;
  for (const int start : first) {
    int sum = 1 << (shift - 1);
    for (int tap = 0; tap < taps; ++tap) {
      sum += row[start + tap] * weights[tap];
    }
    *out++ = clamp_sample(sum >> shift);
    weights += taps;
  }
}

}  // namespace

Window covering_window(Size source, Size target, double pixel_aspect) {
  const double width = std::min<double>(
      source.width, 1.0 * source.height * target.width / target.height / pixel_aspect);
  const double height =
      std::min<double>(source.height, pixel_aspect * source.width * target.height / target.width);
  return {(source.width - width) / 2, (source.height - height) / 2, width, height};
}

void PlaneScaler::Filter::design(int source_length, double start, double length,
                                 int target_length) {
  const double step = length / target_length;
  const double stretch = std::max(step, 1.0);
  copies = step == 1 && start == std::floor(start) && start >= 0 && start + length <= source_length;
  const int reach = static_cast<int>(std::ceil(2 * stretch));
  taps = copies ? 1 : std::min(2 * reach, source_length);
  first.resize(target_length);
  weights.assign(static_cast<std::size_t>(target_length) * taps, 0);
  for (int i = 0; i < target_length; ++i) {
    const double centre = start + (i + 0.5) * step - 0.5;
    const int lowest = static_cast<int>(std::floor(centre)) - reach + 1;
    first[i] = copies ? static_cast<int>(start) + i : std::clamp(lowest, 0, source_length - taps);
    double total = 0;
    for (int x = lowest; x < lowest + 2 * reach; ++x) {
      total += catmull_rom((x - centre) / stretch);
    }
    // Rounding the running sum makes the weights add up exactly, so flat areas keep their level.
    // Samples past the edge are the edge's.
    double running = 0;
    int given = 0;
    for (int x = lowest; x < lowest + 2 * reach; ++x) {
      running += catmull_rom((x - centre) / stretch);
      const int due = static_cast<int>(std::floor(running / total * (1 << weight_bits) + 0.5));
      weights[i * taps + std::clamp(x - first[i], 0, taps - 1)] += due - given;
      given = due;
    }
  }
}

void PlaneScaler::reserve(Size source, Size target) {
  const auto reserve_filter = [](Filter& filter, std::size_t from, std::size_t to) {
    filter.first.reserve(to);
    filter.weights.reserve(8 * (from + to));
  };
  reserve_filter(across_, source.width, target.width);
  reserve_filter(down_, source.height, target.height);
  sums_.reserve(source.width);
  row_.reserve(source.width);
}

void PlaneScaler::configure(Size source, Window window, Size target) {
  if (source == source_ && window == window_ && target == target_) {
    return;
  }
  source_ = source;
  window_ = window;
  target_ = target;
  across_.design(source.width, window.left, window.width, target.width);
  down_.design(source.height, window.top, window.height, target.height);
  sums_.resize(across_.first.back() + across_.taps - across_.first.front());
  row_.resize(source.width);
}

void PlaneScaler::scale(const Plane& source, Plane& target) {
  constexpr int shift = weight_bits - fraction_bits;
  const auto filter = across_.taps == 4   ? filter_row<4>
                      : across_.taps == 8 ? filter_row<8>
                                          : filter_row<0>;
  const int left = across_.first.front();
  target.resize(target_);
  for (int y = 0; y < target_.height; ++y) {
    if (across_.copies && down_.copies) {
      std::copy_n(source.row(down_.first[y]) + left, target_.width, target.row(y));
      continue;
    }
    std::ranges::fill(sums_, 1 << (shift - 1));
    for (int tap = 0; tap < down_.taps; ++tap) {
      add_weighted_row(source.row(down_.first[y] + tap) + left, down_.weights[y * down_.taps + tap],
                       sums_);
    }
    std::ranges::transform(sums_, row_.begin() + left, [](std::int32_t sum) {
      return static_cast<std::int16_t>(sum >> shift);
    });
    filter(row_.data(), across_.first, across_.weights.data(), across_.taps, target.row(y));
  }
}

void PictureScaler::scale(const Picture& source, Window window, Picture& target) {
  const Size size = source.size();
  luma_.configure(size, window, target.size());
  luma_.scale(source.y, target.y);

  const double x_step = source.u.width() < size.width ? 2 : 1;
  const double y_step = source.u.height() < size.height ? 2 : 1;
  const Window chroma_window = {window.left / x_step, window.top / y_step, window.width / x_step,
                                window.height / y_step};
  chroma_.configure(source.u.size(), chroma_window, target.u.size());
  chroma_.scale(source.u, target.u);
  chroma_.scale(source.v, target.v);
}

Picture scale(const Picture& source, Size size, Chroma chroma) {
  Picture target(size, chroma);
  PictureScaler().scale(source, {0, 0, 1.0 * source.y.width(), 1.0 * source.y.height()}, target);
  return target;
}

}  // namespace ovcam
