#include "picture/scale.hpp"

#include <cmath>

#include "picture/filter.hpp"

namespace ovcam {
namespace {

using filter::band;
using filter::weight_bits;

double catmull_rom(double distance) {
  const double d = std::abs(distance);
  if (d >= 2) {
    return 0;
  }
  return d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2;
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
  rows_.reserve(source.width * band);
  columns_.reserve(source.width * band);
  scaled_.reserve(target.width * band);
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
  rows_.resize(source.width * band);
  columns_.resize(source.width * band);
  scaled_.resize(target.width * band);
}

void PlaneScaler::scale(const Plane& source, Plane& target, Point origin) {
  target.resize(target_);
  if (across_.copies && down_.copies) {
    for (int y = 0; y < target_.height; ++y) {
      std::copy_n(source.row(down_.first[y] - origin.y) + across_.first.front() - origin.x,
                  target_.width, target.row(y));
    }
    return;
  }
  for (int top = 0; top < target_.height; top += band) {
    scale_band(source, origin, top, target);
  }
}

void PlaneScaler::scale_band(const Plane& source, Point origin, int top, Plane& target) {
  const int left = across_.first.front();
  const int width = across_.first.back() + across_.taps - left;
  const int rows = std::min(band, target_.height - top);
  for (int y = 0; y < rows; ++y) {
    filter::mix_rows(source.row(down_.first[top + y] - origin.y) + left - origin.x, source.width(),
                     std::span(down_.weights).subspan((top + y) * down_.taps, down_.taps),
                     std::span(rows_).subspan(y * width, width));
  }
  filter::rows_to_columns(rows_.data(), width, &columns_[left * band]);
  filter::mix_columns(columns_.data(), across_.first, across_.weights.data(), across_.taps,
                      scaled_.data());
  filter::columns_to_rows(scaled_.data(), target_.width, rows, target.row(top));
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
