#include "scenes/patterns.hpp"

#include <array>

#include <fmt/format.h>

#include "scenes/catalogue.hpp"
#include "support/error.hpp"
#include "support/random.hpp"

namespace ovcam::scenes {
namespace {

// Each of these gets a canvas that has the spec's background, and a spec with its defaults.

void draw_color_bars(Canvas& canvas, const Spec& /*spec*/) {
  constexpr std::uint8_t on = 191;
  constexpr auto bars = std::to_array<Rgb>({{on, on, on},
                                            {on, on, 0},
                                            {0, on, on},
                                            {0, on, 0},
                                            {on, 0, on},
                                            {on, 0, 0},
                                            {0, 0, on},
                                            {0, 0, 0}});
  const double width = 1.0 * canvas.size().width / bars.size();
  double left = 0;
  for (const Rgb color : bars) {
    canvas.rectangle({left, 0, left + width, 1.0 * canvas.size().height}, color);
    left += width;
  }
}

void draw_solid(Canvas& canvas, const Spec& spec) {
  canvas = Canvas(canvas.size(), *spec.color);
}

void draw_gradient(Canvas& canvas, const Spec& spec) {
  const auto [width, height] = canvas.size();
  const double across = cosine(*spec.angle / 360);
  const double down = sine(*spec.angle / 360);
  const double length = std::abs(across) * (width - 1) + std::abs(down) * (height - 1);
  const Yuv from = to_yuv(*spec.background);
  const Yuv to = to_yuv(*spec.color);
  Picture& picture = canvas.picture();
  for (int y = 0; y < height; ++y) {
    const auto level = [&](double x, int start, int end) {
      const double along = (x - (width - 1) / 2.0) * across + (y - (height - 1) / 2.0) * down;
      return clamp_sample(
          static_cast<int>(std::floor(start + (end - start) * (along / length + 0.5) + 0.5)));
    };
    for (int x = 0; x < width; x += 2) {
      picture.y.row(y)[x] = level(x, from.y, to.y);
      picture.y.row(y)[x + 1] = level(x + 1, from.y, to.y);
      picture.u.row(y)[x / 2] = level(x + 0.5, from.u, to.u);
      picture.v.row(y)[x / 2] = level(x + 0.5, from.v, to.v);
    }
  }
}

void draw_checkerboard(Canvas& canvas, const Spec& spec) {
  const int cell = static_cast<int>(*spec.cell);
  const std::array colors = {to_yuv(*spec.color), to_yuv(*spec.background)};
  Picture& picture = canvas.picture();
  for (int y = 0; y < picture.y.height(); ++y) {
    for (int x = 0; x < picture.y.width(); x += 2) {
      const Yuv left = colors[(x / cell + y / cell) % 2];
      const Yuv right = colors[((x + 1) / cell + y / cell) % 2];
      picture.y.row(y)[x] = left.y;
      picture.y.row(y)[x + 1] = right.y;
      picture.u.row(y)[x / 2] = (left.u + right.u + 1) / 2;
      picture.v.row(y)[x / 2] = (left.v + right.v + 1) / 2;
    }
  }
}

/// At r pixels from the centre it has r / width cycles a pixel.
void draw_zone_plate(Canvas& canvas, const Spec& /*spec*/) {
  const auto [width, height] = canvas.size();
  std::vector<std::uint8_t> wave(std::size_t{2} * width);
  for (std::size_t i = 0; i < wave.size(); ++i) {
    wave[i] = static_cast<std::uint8_t>(128.5 + 112 * cosine(1.0 * i / wave.size()));
  }
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int dx = x - width / 2;
      const int dy = y - height / 2;
      canvas.picture().y.row(y)[x] = wave[(dx * dx + dy * dy) % (2 * width)];
    }
  }
}

void draw_slanted_edge(Canvas& canvas, const Spec& spec) {
  const double x = canvas.size().width / 2.0;
  const double y = canvas.size().height / 2.0;
  const double half_side = 0.6 * y;
  // A square looks the same after a quarter turn.
  const double turns = std::fmod(*spec.angle + 360, 90) / 360;
  const double sin = std::max(sine(turns), 1e-9);
  const double cos = std::max(cosine(turns), 1e-9);
  const auto span_at = [&](double row) {
    const double dy = row - y;
    return Span{x + (-half_side - dy * sin) / cos, x + (half_side - dy * sin) / cos}.within(
        {x + (dy * cos - half_side) / sin, x + (dy * cos + half_side) / sin});
  };
  canvas.shape(0, 2 * y, span_at, *spec.color);
}

void draw_color_checker(Canvas& canvas, const Spec& /*spec*/) {
  constexpr int columns = 6;
  constexpr int rows = 4;
  // The usual sRGB values of the chart that photographers use.
  constexpr std::array<std::uint32_t, std::size_t{columns} * rows> patches = {
      0x735244, 0xc29682, 0x627a9d, 0x576c43, 0x8580b1, 0x67bdaa,  //
      0xd67e2c, 0x505ba6, 0xc15a63, 0x5e3c6c, 0x9dbc40, 0xe0a32e,  //
      0x383d96, 0x469449, 0xaf363c, 0xe7c71f, 0xbb5695, 0x0885a1,  //
      0xf3f3f2, 0xc8c8c8, 0xa0a0a0, 0x7a7a79, 0x555555, 0x343434};
  const Size size = canvas.size();
  const int unit = std::min(size.width / 40, size.height / 30);
  const int pitch = 6 * unit;
  canvas = Canvas(size, {16, 16, 16});
  for (int i = 0; i < columns * rows; ++i) {
    const int left = (size.width - columns * pitch) / 2 + i % columns * pitch;
    const int top = (size.height - rows * pitch) / 2 + i / columns * pitch;
    const auto channel = [&](int shift) { return static_cast<std::uint8_t>(patches[i] >> shift); };
    canvas.rectangle(Box::around(left + pitch / 2.0, top + pitch / 2.0, 5 * unit, 5 * unit),
                     {channel(16), channel(8), channel(0)});
  }
}

/// Goes from 0 to `length` and back, again and again.
double bounce(double distance, double length) {
  return length > 0 ? length - std::abs(std::fmod(distance, 2 * length) - length) : 0;
}

void animate_ball(Canvas& canvas, const Spec& spec, Time time) {
  const double side = 2 * *spec.radius;
  const double left = bounce(*spec.speed * seconds(time), canvas.size().width - side);
  const double top = bounce(*spec.speed * seconds(time), canvas.size().height - side);
  canvas.ellipse({left, top, left + side, top + side}, *spec.color);
}

class NoiseScene final : public Scene {
 public:
  NoiseScene(const Spec& spec, Size size, std::uint64_t seed)
      : cell_(static_cast<int>(*spec.cell)),
        weight_(static_cast<int>(std::lround(*spec.contrast * opaque))),
        rate_(frame_rate(*spec.rate)),
        seed_(seed),
        picture_(size, Chroma::yuv422),
        grains_(((size.width + cell_ - 1) / cell_ + 7) & ~7) {}

  const Picture& render(Time time) override {
    const std::int64_t frame = frame_at(time, rate_);
    if (std::exchange(frame_, frame) != frame) {
      // Far from the streams that faults and the sensor draw from the same seed.
      constexpr std::uint64_t first_stream = std::uint64_t{0x5ce} << 48;
      Random random(seed_, first_stream + frame);
      for (int y = 0; y < picture_.y.height(); ++y) {
        if (y % cell_ == 0) {
          draw_row(random, picture_.y.row(y));
        } else {
          std::copy_n(picture_.y.row(y - 1), picture_.y.width(), picture_.y.row(y));
        }
      }
    }
    return picture_;
  }

 private:
  void draw_row(Random& random, std::uint8_t* row) {
    for (std::size_t i = 0; i < grains_.size(); i += 8) {
      const std::uint64_t bits = random.next();
      for (int byte = 0; byte < 8; ++byte) {
        grains_[i + byte] = static_cast<std::uint8_t>(bits >> (8 * byte));
      }
    }
    std::ranges::transform(grains_, grains_.begin(), [weight = weight_](std::uint8_t grain) {
      return mix(128, grain, weight);
    });
    const int width = picture_.y.width();
    if (cell_ == 1) {
      std::copy_n(grains_.begin(), width, row);
      return;
    }
    for (int x = 0; x < width; x += cell_) {
      std::fill_n(row + x, std::min(cell_, width - x), grains_[x / cell_]);
    }
  }

  int cell_;
  int weight_;
  FrameRate rate_;
  std::uint64_t seed_;
  Picture picture_;
  Bytes grains_;
  std::int64_t frame_ = -1;
};

std::unique_ptr<Scene> make_noise(const Spec& spec, Size size, std::uint64_t seed) {
  return std::make_unique<NoiseScene>(spec, size, seed);
}

struct Recipe {
  std::string_view name;
  void (*draw)(Canvas&, const Spec&) = nullptr;
  void (*animate)(Canvas&, const Spec&, Time) = nullptr;
  /// In place of those two, for a pattern in which everything moves.
  std::unique_ptr<Scene> (*make)(const Spec&, Size, std::uint64_t seed) = nullptr;
  bool slow = false;
};

constexpr auto recipes = std::to_array<Recipe>({
    {"test-card", [](Canvas& canvas, const Spec&) { draw_test_card(canvas); },
     [](Canvas& canvas, const Spec&, Time time) { animate_test_card(canvas, time); }},
    {"color-bars", draw_color_bars},
    {"solid", draw_solid},
    {"gradient", draw_gradient},
    {"checkerboard", draw_checkerboard},
    {"zone-plate", draw_zone_plate},
    {"slanted-edge", draw_slanted_edge},
    {"color-checker", draw_color_checker},
    {"bouncing-ball", [](Canvas&, const Spec&) {}, animate_ball},
    {.name = "noise", .make = make_noise},
    {.name = "dead-leaves", .make = make_dead_leaves, .slow = true},
});

std::string pattern_key(const Pattern& pattern, const Spec& spec, Size size) {
  std::string key = fmt::format("{} {}x{}", pattern.name, size.width, size.height);
  for (const Parameter& parameter : pattern.parameters) {
    key += parameter.color != nullptr ? color_text(*(spec.*parameter.color))
                                      : fmt::format(" {}", *(spec.*parameter.number));
  }
  return key;
}

}  // namespace

bool is_slow_to_make(const Spec& spec) {
  const auto* recipe = std::ranges::find(recipes, spec.pattern, &Recipe::name);
  return recipe != recipes.end() && recipe->slow;
}

Composition make_pattern(const Spec& spec, Size size, std::uint64_t seed) {
  const Pattern* pattern = find_pattern(spec.pattern);
  if (pattern == nullptr) {
    throw InputError(fmt::format("there is no scene '{}'; see `ovcam list scenes`", spec.pattern));
  }
  const Spec settings = resolve_parameters(spec, pattern->parameters);
  Composition parts;
  const Recipe& recipe = *std::ranges::find(recipes, pattern->name, &Recipe::name);
  if (recipe.make != nullptr) {
    parts.moving = recipe.make(settings, size, seed);
    return parts;
  }
  parts.still = shared_still(pattern_key(*pattern, settings, size), [&] {
    Canvas canvas(size, settings.background.value_or(Rgb{}));
    recipe.draw(canvas, settings);
    return Still{std::move(canvas.picture())};
  });
  if (recipe.animate != nullptr) {
    parts.painters.push_back({[settings, animate = recipe.animate](Canvas& canvas, Time time) {
      animate(canvas, settings, time);
    }});
  }
  return parts;
}

}  // namespace ovcam::scenes
