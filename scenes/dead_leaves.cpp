// Discs of all sizes, heaped on each other. With radii that follow an inverse cube, the heap has
// the spectrum and the edges of a photograph.
#include <array>

#include "picture/prefetch.hpp"
#include "scenes/patterns.hpp"
#include "support/random.hpp"

namespace ovcam::scenes {
namespace {

/// Its opposite edges join, so that the view can pan for ever.
constexpr Size heap_size{1024, 768};

void drop_leaves(Canvas& canvas, Random& random) {
  constexpr int leaves = 4000;
  constexpr double smallest = 6;
  constexpr double largest = 120;
  constexpr auto autumn = std::to_array<Rgb>({{232, 176, 64},
                                              {214, 110, 48},
                                              {168, 64, 48},
                                              {132, 150, 64},
                                              {150, 110, 70},
                                              {226, 206, 160}});
  for (int leaf = 0; leaf < leaves; ++leaf) {
    const double share = smallest * smallest / (largest * largest);
    const double side = 2 * smallest / std::sqrt(share + (1 - share) * random.fraction());
    const double left = random.fraction() * heap_size.width;
    const double top = random.fraction() * heap_size.height;
    const Rgb hue = autumn[random.below(autumn.size())];
    const auto light = static_cast<std::uint16_t>(80 + random.below(opaque - 80));
    const Rgb color = {mix(0, hue.r, light), mix(0, hue.g, light), mix(0, hue.b, light)};
    for (const double x : {left, left - heap_size.width}) {
      for (const double y : {top, top - heap_size.height}) {
        if (x + side > 0 && y + side > 0) {
          canvas.ellipse({x, y, x + side, y + side}, color);
        }
      }
    }
  }
}

/// Adds grain, so that no block is flat, then softens it all as a lens would.
void photograph(Plane& plane, int grain, Random& random) {
  for (std::uint8_t& sample : plane.samples()) {
    sample = clamp_sample(sample + static_cast<int>(random.below(2 * grain + 1)) - grain);
  }
  const Plane sharp = plane;
  const auto [width, height] = plane.size();
  std::vector<int> sums(width + 2);
  for (int y = 0; y < height; ++y) {
    const std::uint8_t* above = sharp.row((y + height - 1) % height);
    const std::uint8_t* below = sharp.row((y + 1) % height);
    for (int x = 0; x < width; ++x) {
      sums[x + 1] = above[x] + 2 * sharp.row(y)[x] + below[x];
    }
    sums.front() = sums[width];
    sums.back() = sums[1];
    for (int x = 0; x < width; ++x) {
      plane.row(y)[x] =
          static_cast<std::uint8_t>((sums[x] + 2 * sums[x + 1] + sums[x + 2] + 8) / 16);
    }
  }
}

Still make_heap() {
  Random random(0);
  Canvas canvas(heap_size, {72, 56, 40});
  drop_leaves(canvas, random);
  photograph(canvas.picture().y, 8, random);
  photograph(canvas.picture().u, 2, random);
  photograph(canvas.picture().v, 2, random);
  return {std::move(canvas.picture())};
}

void copy_view(const Plane& heap, int left, int top, Plane& view) {
  for (int y = 0; y < view.height(); ++y) {
    const std::uint8_t* row = heap.row((top + y) % heap.height());
    prefetch_after(view, y);
    for (int x = 0, from = left; x < view.width(); from = 0) {
      const int count = std::min(view.width() - x, heap.width() - from);
      std::copy_n(row + from, count, view.row(y) + x);
      x += count;
    }
  }
}

class DeadLeaves final : public Scene {
 public:
  DeadLeaves(const Spec& spec, Size size, std::uint64_t seed)
      : heap_(shared_still("dead-leaves", make_heap)),
        speed_(*spec.speed),
        start_(Random(seed).below(heap_size.width * heap_size.height)),
        view_(size, Chroma::yuv422) {}

  const Picture& render(Time time) override {
    // At the golden ratio, each lap of the heap runs as far as can be from the earlier ones.
    constexpr double slope = 0.6180339887498949;
    const double travelled = start_ + speed_ * seconds(time);
    const auto pair = static_cast<int>(std::fmod(travelled, heap_size.width) / 2);
    const auto top = static_cast<int>(std::fmod(travelled * slope, heap_size.height));
    copy_view(heap_->picture.y, 2 * pair, top, view_.y);
    copy_view(heap_->picture.u, pair, top, view_.u);
    copy_view(heap_->picture.v, pair, top, view_.v);
    return view_;
  }

 private:
  std::shared_ptr<const Still> heap_;
  double speed_;
  double start_;
  Picture view_;
};

}  // namespace

std::unique_ptr<Scene> make_dead_leaves(const Spec& spec, Size size, std::uint64_t seed) {
  return std::make_unique<DeadLeaves>(spec, size, seed);
}

}  // namespace ovcam::scenes
