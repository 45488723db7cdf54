#include "runner/verdict/pictures/scene_check.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "picture/color.hpp"
#include "picture/scale.hpp"
#include "runner/verdict/pictures/measures.hpp"

namespace ovcam::runner {
namespace {

/// By how many levels the mean of a tile, and that of all tiles, may be off.
struct Tolerance {
  double tile;
  double mean;
};
constexpr Tolerance any_scene_tolerance{8, 4};
constexpr Tolerance test_card_tolerance{5, 2};

using Means = std::vector<double>;
using Difference = std::optional<PictureDifference>;

/// Which of the pixels that shrink into one make it: all of them, or one column or row.
struct Decimation {
  std::optional<int> column;
  std::optional<int> row;
};

/// `scene` has full chroma.
Picture shrunk(const Picture& scene, int step, Decimation decimation) {
  const int columns = decimation.column ? 1 : step;
  const int rows = decimation.row ? 1 : step;
  Picture small({scene.y.width() / step, scene.y.height() / step}, Chroma::yuv444);
  for (const auto plane : {&Picture::y, &Picture::u, &Picture::v}) {
    for (int y = 0; y < small.y.height(); ++y) {
      for (int x = 0; x < small.y.width(); ++x) {
        int sum = columns * rows / 2;
        for (int down = 0; down < rows; ++down) {
          const std::uint8_t* in = (scene.*plane).row(y * step + decimation.row.value_or(down));
          sum = std::accumulate(in + x * step, in + x * step + columns, sum);
        }
        (small.*plane).row(y)[x] = static_cast<std::uint8_t>(sum / (columns * rows));
      }
    }
  }
  return small;
}

/// `seen` with the mean and the contrast of `expected`, so that only their shapes differ.
Plane levelled(Plane seen, const Plane& expected) {
  const auto mean_and_spread = [](ByteView samples) {
    const auto count = static_cast<double>(samples.size());
    const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
    const double squares = std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0);
    return std::pair{mean, std::sqrt(std::max(squares / count - mean * mean, 1.0))};
  };
  const auto [from, from_spread] = mean_and_spread(seen.samples());
  const auto [to, to_spread] = mean_and_spread(expected.samples());
  for (std::uint8_t& level : seen.samples()) {
    level =
        clamp_sample(static_cast<int>(std::lround((level - from) * to_spread / from_spread + to)));
  }
  return seen;
}

/// Never where both errors are next to nothing, as in a flat scene.
bool is_far_better(double error, double than, double factor) {
  constexpr double least_gain = 0.1;
  return error * factor + least_gain < than;
}

double mean_of(const Means& means) {
  return std::accumulate(means.begin(), means.end(), 0.0) / std::max<double>(1, std::ssize(means));
}

/// A picture and the view of the scene that it should equal, both with full chroma.
class Comparison {
 public:
  Comparison(const Picture& picture, const Picture& view, const Likeness& likeness)
      : likeness_(likeness),
        tolerance_(likeness.is_test_card ? test_card_tolerance : any_scene_tolerance),
        left_(likeness.stamped ? stamp_columns(picture.size()) : 0),
        seen_(beside_stamp(picture)) {
    const Match place =
        view.size() == picture.size()
            ? Match{left_}
            : best_match(likeness.levels ? seen_.y : levelled(seen_.y, view.y), view.y, left_);
    whole_ = part_of(view, place.left - left_, place.top, picture.size());
    if (likeness.color == Likeness::Color::grey) {
      whole_.u.fill(neutral_chroma);
      whole_.v.fill(neutral_chroma);
    }
    expected_ = beside_stamp(whole_);
  }

  [[nodiscard]] Difference difference(bool thorough) const {
    constexpr int near = 4;
    constexpr int far = 32;
    Difference found;
    if (likeness_.levels) {
      found = is_chroma_further_off() ? color() : Difference();
      for (const auto check : {&Comparison::luma, &Comparison::color, &Comparison::sharpness}) {
        if (!found) {
          found = (this->*check)();
        }
      }
      if (Difference cause = found && thorough ? geometry(far, 2) : shift(seen_.y, near, 2)) {
        found = std::move(cause);
      }
    } else {
      found = geometry(near, 4);
    }
    if (found) {
      found->expected = whole_;
    }
    return found;
  }

 private:
  [[nodiscard]] Picture beside_stamp(const Picture& picture) const {
    return part_of(picture, left_, 0, {picture.y.width() - left_, picture.y.height()});
  }

  /// A wrong balance of red and blue moves Y too, but less.
  [[nodiscard]] bool is_chroma_further_off() const {
    const auto off = [this](Plane Picture::* plane) {
      const Means seen = tile_means(seen_.*plane, chroma_tile);
      const Means expected = tile_means(expected_.*plane, chroma_tile);
      return std::inner_product(seen.begin(), seen.end(), expected.begin(), 0.0, std::plus(),
                                [](double a, double b) { return std::abs(a - b); }) /
             std::max<double>(1, std::ssize(seen));
    };
    const double luma = off(&Picture::y);
    return luma < any_scene_tolerance.tile && luma < off(&Picture::u) + off(&Picture::v);
  }

  /// Another view must fit better by `factor`.
  [[nodiscard]] Difference geometry(int reach, double factor) const {
    const Plane seen = levelled(seen_.y, expected_.y);
    const double straight = mean_difference(seen, expected_.y);
    const Size size = whole_.size();
    const Plane doubled = scale(whole_, {2 * size.width, 2 * size.height}, Chroma::yuv420).y;
    const Plane taller = scale(whole_, {size.width, 2 * size.height}, Chroma::yuv420).y;
    const Plane wider = scale(whole_, {2 * size.width, size.height}, Chroma::yuv420).y;
    const std::pair<const char*, Plane> views[] = {
        {"the picture is mirrored", turned(whole_.y, true, false)},
        {"the picture is upside down", turned(whole_.y, false, true)},
        {"the picture is turned by 180 degrees", turned(whole_.y, true, true)},
        {"the picture is cropped to a quarter of the scene", doubled},
        {"the picture is cropped to the upper half of the scene", taller},
        {"the picture is cropped to the left half of the scene", wider}};
    Difference found;
    double least = straight;
    for (const auto& [what, view] : views) {
      // A part of the scene has levels of its own.
      const Plane part = part_of(view, left_, 0, seen.size());
      const double error = mean_difference(seen, levelled(part, expected_.y));
      if (error < least && is_far_better(error, straight, factor)) {
        least = error;
        found = {what};
      }
    }
    return found ? found : shift(seen, reach, factor);
  }

  [[nodiscard]] Difference shift(const Plane& seen, int reach, double factor) const {
    const Size size{seen.width() - 2 * reach, seen.height() - 2 * reach};
    if (size.width < chroma_tile || size.height < chroma_tile) {
      return {};
    }
    const Plane middle = part_of(seen, reach, reach, size);
    const Match best = best_match(middle, expected_.y);
    if (!is_far_better(best.error, mean_difference(middle, expected_.y, reach, reach), factor)) {
      return {};
    }
    return {{"the picture is shifted", fmt::format("by {} pixels to the right and {} down",
                                                   reach - best.left, reach - best.top)}};
  }

  /// Says where the tiles are too far off, or nothing if they are not.
  [[nodiscard]] std::optional<std::string> misfit(const Means& seen, const Means& expected,
                                                  int side) const {
    int count = 0;
    std::size_t worst = 0;
    const auto off = [&](std::size_t at) { return std::abs(seen[at] - expected[at]); };
    for (std::size_t at = 0; at < seen.size(); ++at) {
      count += off(at) > tolerance_.tile ? 1 : 0;
      worst = off(at) > off(worst) ? at : worst;
    }
    if (count == 0 && std::abs(mean_of(seen) - mean_of(expected)) <= tolerance_.mean) {
      return std::nullopt;
    }
    const std::size_t across = seen_.y.width() / side;
    return fmt::format("{} of {} tiles are far off, most at ({}, {}): {:.0f} in place of {:.0f}",
                       count, seen.size(), left_ + worst % across * side, worst / across * side,
                       seen[worst], expected[worst]);
  }

  [[nodiscard]] Difference luma() const {
    const Means seen = tile_means(seen_.y, luma_tile);
    const Means expected = tile_means(expected_.y, luma_tile);
    const auto where = misfit(seen, expected, luma_tile);
    if (!where) {
      return {};
    }
    const LevelFit fit = fit_levels(seen, expected);
    const double lift = (fit.gain - 1) * mean_of(expected) + fit.offset;
    const bool is_overall = std::abs(fit.gain - 1) > 0.03 || std::abs(lift) > tolerance_.mean;
    if (Difference edges = sharpness(); edges && !is_overall && fit.error < tolerance_.tile) {
      return edges;
    }
    // A curve such as gamma leaves an error too, but far less than other content does.
    if (!is_overall || fit.error > 2 * any_scene_tolerance.tile || std::abs(fit.gain) < 0.1) {
      return {{"the picture is not the scene", "in Y, " + *where}};
    }
    return {{fit.gain < 0 ? "the picture is a negative" : "the levels are wrong",
             fmt::format("Y is about {:.2f} times the scene's {:+.0f}; {}", fit.gain, fit.offset,
                         *where)}};
  }

  [[nodiscard]] Difference color() const {
    if (likeness_.color == Likeness::Color::unknown) {
      return {};
    }
    const Means u = tile_means(seen_.u, chroma_tile);
    const Means v = tile_means(seen_.v, chroma_tile);
    const Means scene_u = tile_means(expected_.u, chroma_tile);
    const Means scene_v = tile_means(expected_.v, chroma_tile);
    const auto where_u = misfit(u, scene_u, chroma_tile);
    const auto where_v = misfit(v, scene_v, chroma_tile);
    if (!where_u && !where_v) {
      return {};
    }
    const std::string where = where_u ? "in U, " + *where_u : "in V, " + where_v.value_or("");
    const Means grey(u.size(), neutral_chroma);
    if (!misfit(u, grey, chroma_tile) && !misfit(v, grey, chroma_tile)) {
      return {{"the picture has no colour", where}};
    }
    const LevelFit blue = fit_levels(u, scene_u);
    const LevelFit red = fit_levels(v, scene_v);
    const LevelFit crossed_u = fit_levels(u, scene_v);
    const LevelFit crossed_v = fit_levels(v, scene_u);
    if ((!misfit(u, scene_v, chroma_tile) && !misfit(v, scene_u, chroma_tile)) ||
        is_far_better(crossed_u.error + crossed_v.error, blue.error + red.error, 3)) {
      return {{"U and V are swapped", where}};
    }
    return {
        {"the colours are wrong",
         fmt::format("U and V are about {:.2f} and {:.2f} times the scene's, and on average off "
                     "by {:+.0f} and {:+.0f}; {}",
                     blue.gain, red.gain, mean_of(u) - mean_of(scene_u),
                     mean_of(v) - mean_of(scene_v), where)}};
  }

  [[nodiscard]] Difference sharpness() const {
    constexpr double least = 0.85;
    constexpr double most = 1.12;
    const double gain = likeness_.is_test_card ? detail_gain(seen_.y, expected_.y) : 1;
    if (gain >= least && gain <= most) {
      return {};
    }
    return {{gain < least ? "the picture is blurred" : "the picture is oversharpened",
             fmt::format("its edges are {:.2f} times as steep as the scene's", gain)}};
  }

  Likeness likeness_;
  Tolerance tolerance_;
  int left_;
  Picture seen_;
  Picture whole_;
  Picture expected_;
};

}  // namespace

std::optional<PictureDifference> compare_with_scene(const Picture& picture, const Picture& scene,
                                                    const Likeness& likeness, bool thorough) {
  const Size size = picture.size();
  const auto fits = [&](int step) {
    return size.width * step <= scene.y.width() && size.height * step <= scene.y.height();
  };
  const Picture seen = with_full_chroma(picture);
  if (!fits(1)) {
    return Comparison(seen, scale(scene, size, Chroma::yuv444), likeness).difference(thorough);
  }
  int step = 1;
  while (fits(2 * step)) {
    step *= 2;
  }
  const Picture full = with_full_chroma(scene);
  const Comparison blended(seen, step == 1 ? full : shrunk(full, step, {}), likeness);
  if (step == 1) {
    return blended.difference(thorough);
  }
  if (!blended.difference(false)) {
    return std::nullopt;
  }
  // An interlaced field, or a bridge that divides, skips lines or pixels.
  const int last = step - 1;
  for (const Decimation decimation : {Decimation{{}, 0}, {{}, last}, {0, 0}, {0, last}}) {
    if (!Comparison(seen, shrunk(full, step, decimation), likeness).difference(false)) {
      return std::nullopt;
    }
  }
  return blended.difference(thorough);
}

}  // namespace ovcam::runner
