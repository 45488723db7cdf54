#include "runner/verdict/pictures/measures.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>

namespace ovcam::runner {

Picture with_full_chroma(const Picture& picture) {
  Picture full(picture.size(), Chroma::yuv444);
  full.y = picture.y;
  const int across = picture.u.width() < picture.y.width() ? 1 : 0;
  const int down = picture.u.height() < picture.y.height() ? 1 : 0;
  for (const auto plane : {&Picture::u, &Picture::v}) {
    for (int y = 0; y < full.y.height(); ++y) {
      const std::uint8_t* in = (picture.*plane).row(y >> down);
      std::uint8_t* out = (full.*plane).row(y);
      for (int x = 0, width = full.y.width(); x < width; ++x) {
        out[x] = in[x >> across];
      }
    }
  }
  return full;
}

Plane part_of(const Plane& plane, int left, int top, Size size) {
  Plane part(size);
  for (int y = 0; y < size.height; ++y) {
    std::copy_n(plane.row(top + y) + left, size.width, part.row(y));
  }
  return part;
}

Picture part_of(const Picture& picture, int left, int top, Size size) {
  Picture part;
  for (const auto plane : {&Picture::y, &Picture::u, &Picture::v}) {
    part.*plane = part_of(picture.*plane, left, top, size);
  }
  return part;
}

Plane turned(const Plane& plane, bool mirror, bool flip) {
  Plane result(plane.size());
  for (int y = 0; y < plane.height(); ++y) {
    std::uint8_t* row = result.row(y);
    std::copy_n(plane.row(flip ? plane.height() - 1 - y : y), plane.width(), row);
    if (mirror) {
      std::reverse(row, row + plane.width());
    }
  }
  return result;
}

int stamp_columns(Size size) {
  // Its five cells are each at most a 32nd of the width.
  return (size.width * 5 / 32 + chroma_tile - 1) / chroma_tile * chroma_tile;
}

std::vector<double> tile_means(const Plane& plane, int side) {
  std::vector<double> means;
  for (int top = 0; top + side <= plane.height(); top += side) {
    for (int left = 0; left + side <= plane.width(); left += side) {
      int sum = 0;
      for (int y = top; y < top + side; ++y) {
        for (int x = left; x < left + side; ++x) {
          sum += plane.row(y)[x];
        }
      }
      means.push_back(static_cast<double>(sum) / (side * side));
    }
  }
  return means;
}

LevelFit fit_levels(std::span<const double> seen, std::span<const double> expected) {
  const auto is_clipped = [](double level) { return level < 6 || level > 249; };
  // Where nearly all is clipped, that is the very thing to tell.
  const bool takes_all = 10 * std::ranges::count_if(seen, is_clipped) > 9 * std::ssize(seen);
  double count = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;  // NOLINT(*-isolate-declaration)
  for (std::size_t at = 0; at < seen.size(); ++at) {
    if (takes_all || !is_clipped(seen[at])) {
      count += 1;
      x += expected[at];
      y += seen[at];
      xx += expected[at] * expected[at];
      xy += expected[at] * seen[at];
      yy += seen[at] * seen[at];
    }
  }
  if (count == 0) {
    return {};
  }
  const double spread = (xx - x * x / count) / count;
  const double shared = (xy - x * y / count) / count;
  const double gain = spread > 4 ? shared / spread : 1;
  const double left = (yy - y * y / count) / count - 2 * gain * shared + gain * gain * spread;
  return {gain, (y - gain * x) / count, std::sqrt(std::max(left, 0.0))};
}

double detail_gain(const Plane& seen, const Plane& expected) {
  std::int64_t shared = 0;
  std::int64_t spread = 0;
  for (int y = 0; y < seen.height(); ++y) {
    for (int x = 1; x < seen.width(); ++x) {
      const int step = expected.row(y)[x] - expected.row(y)[x - 1];
      shared += step * (seen.row(y)[x] - seen.row(y)[x - 1]);
      spread += step * step;
    }
  }
  return spread > 0 ? static_cast<double>(shared) / static_cast<double>(spread) : 1;
}

double mean_difference(const Plane& part, const Plane& whole, int left, int top) {
  // A run of a fixed length becomes one instruction.
  constexpr int run = 16;
  const int width = part.width() / run * run;
  std::int64_t sum = 0;
  for (int y = 0; y < part.height(); ++y) {
    const std::uint8_t* ours = part.row(y);
    const std::uint8_t* theirs = whole.row(top + y) + left;
    for (const std::uint8_t* end = ours + width; ours < end; ours += run, theirs += run) {
      int difference = 0;
      for (int x = 0; x < run; ++x) {
        difference += std::abs(ours[x] - theirs[x]);
      }
      sum += difference;
    }
  }
  return static_cast<double>(sum) / std::max(width * part.height(), 1);
}

Match best_match(const Plane& part, const Plane& whole, int least_left) {
  Match best{.error = std::numeric_limits<double>::infinity()};
  for (int top = 0; top + part.height() <= whole.height(); ++top) {
    for (int left = least_left; left + part.width() <= whole.width(); ++left) {
      if (const double error = mean_difference(part, whole, left, top); error < best.error) {
        best = {left, top, error};
      }
    }
  }
  return best;
}

}  // namespace ovcam::runner
