#include <set>

#include <gtest/gtest.h>

#include "picture/png.hpp"
#include "scenes/catalogue.hpp"
#include "scenes/composition.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::scenes {
namespace {

using namespace std::chrono_literals;

constexpr Size vga = {640, 480};
constexpr Size tiny = {64, 48};

Spec solid(std::uint8_t level, std::vector<Layer> layers = {}) {
  return {.pattern = "solid", .color = Rgb{level, level, level}, .layers = std::move(layers)};
}

std::shared_ptr<const Spec> share(Spec spec) {
  return std::make_shared<const Spec>(std::move(spec));
}

int level_of(const Picture& picture) {
  return picture.y.row(0)[0];
}

/// The centre and area of what is white on black.
struct Blob {
  explicit Blob(const Picture& picture) {
    for (int row = 0; row < picture.y.height(); ++row) {
      const std::uint8_t* luma = picture.y.row(row);
      for (int column = 0, width = picture.y.width(); column < width; ++column) {
        area += luma[column] / 255.0;
        x += luma[column] / 255.0 * (column + 0.5);
        y += luma[column] / 255.0 * (row + 0.5);
      }
    }
    x /= area;
    y /= area;
  }
  double area = 0;
  double x = 0;
  double y = 0;
};

class TemporaryFolder {
 public:
  TemporaryFolder() { std::filesystem::create_directory(path); }
  ~TemporaryFolder() { std::filesystem::remove_all(path); }
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("ovcam-scenes-" + std::to_string(::getpid()));
};

Picture flat(Size size, std::uint8_t level) {
  Picture picture(size, Chroma::yuv420);
  picture.y.fill(level);
  return picture;
}

TEST(DeadLeaves, NoFrameRepeatsAndTheSeedPicksThePlace) {
  std::set<Bytes> seen;
  for (const std::uint64_t seed : {0, 1}) {
    const auto scene = make_scene({.pattern = "dead-leaves"}, tiny, seed);
    for (Time time{0}; time < 60s; time += 67ms) {
      const ByteView luma = scene->render(time).y.samples();
      ASSERT_TRUE(seen.emplace(luma.begin(), luma.end()).second) << seed << " " << time.count();
    }
  }
}

TEST(Patterns, DependOnlyOnTimeAndNotOnEarlierFrames) {
  for (const Pattern& pattern : patterns()) {
    for (const Size size : {vga, Size{352, 288}}) {
      const Spec spec = {.pattern = std::string(pattern.name)};
      Sequence played(size, 7);
      played.cut(share(spec), 0s);
      played.render(0s);
      played.render(700ms);
      const Picture& picture = played.render(1300ms);
      EXPECT_EQ(picture.size(), size);
      EXPECT_EQ(picture, make_scene(spec, size, 7)->render(1300ms)) << pattern.name;
      EXPECT_EQ(played.failure(), std::nullopt);
    }
  }
}

TEST(Patterns, HeedEachOfTheirParameters) {
  for (const Pattern& pattern : patterns()) {
    const Spec plain = {.pattern = std::string(pattern.name)};
    for (const Parameter& parameter : pattern.parameters) {
      Spec spec = plain;
      if (parameter.color != nullptr) {
        spec.*parameter.color = Rgb{10, 200, 90};
      } else {
        spec.*parameter.number = std::min(parameter.highest / 2, 12.0);
      }
      EXPECT_FALSE(make_scene(spec, {352, 288}, 1)->render(1s) ==
                   make_scene(plain, {352, 288}, 1)->render(1s))
          << pattern.name << " " << parameter.name;
    }
  }
}

TEST(Patterns, ColorBarsAreEightEqualBarsAt75Percent) {
  const auto scene = make_scene({.pattern = "color-bars"}, vga, 0);
  const Picture& picture = scene->render(0s);
  const std::array<Rgb, 8> bars = {Rgb{191, 191, 191}, {191, 191, 0}, {0, 191, 191}, {0, 191, 0},
                                   {191, 0, 191},      {191, 0, 0},   {0, 0, 191},   {0, 0, 0}};
  for (const int y : {0, 479}) {
    for (int x = 0; x < vga.width; ++x) {
      ASSERT_EQ((Yuv{picture.y.row(y)[x], picture.u.row(y)[x / 2], picture.v.row(y)[x / 2]}),
                to_yuv(bars[x / 80]));
    }
  }
}

TEST(Patterns, NoiseFollowsTheSeedAndTheFrame) {
  const auto noise = [](std::uint64_t seed, Time time) {
    return Picture(make_scene({.pattern = "noise"}, tiny, seed)->render(time));
  };
  EXPECT_EQ(noise(1, 0ms), noise(1, 32ms));
  EXPECT_NE(noise(1, 0ms), noise(1, 33ms));
  EXPECT_NE(noise(1, 0ms), noise(2, 0ms));
}

TEST(Patterns, TheBallIsWhereTheManualSays) {
  const auto scene = make_scene({.pattern = "bouncing-ball", .background = Rgb{}}, vga, 0);
  const Blob ball(scene->render(3s));
  EXPECT_NEAR(ball.x, 32 + 480, 0.01);
  EXPECT_NEAR(ball.y, 448 - 64, 0.01);
  EXPECT_NEAR(ball.area, std::numbers::pi * 32 * 32, 2);
}

TEST(Layers, MoveBetweenKeyframesToAFractionOfAPixel) {
  const Layer square = {
      .placement = {.y = 20, .width = 8},
      .keyframes = {
          {1s, {.x = 10}}, {2s, {.x = 50.5}}, {3s, {.opacity = 1}}, {4s, {.opacity = 0.5}}}};
  const auto scene = make_scene(solid(0, {square}), tiny, 0);
  for (const auto& [time, x, area] : {std::tuple(0ms, 10.0, 64.0),
                                      {1500ms, 30.25, 64},
                                      {2500ms, 50.5, 64},
                                      {3500ms, 50.5, 48},
                                      {9000ms, 50.5, 32},
                                      {9100ms, 50.5, 32}}) {
    const Blob blob(scene->render(time));
    EXPECT_NEAR(blob.x, x, 0.02);
    EXPECT_NEAR(blob.y, 20, 0.02);
    EXPECT_NEAR(blob.area, area, 0.3);
  }
}

TEST(Layers, LoopAndJump) {
  const Layer square = {.placement = {.x = 10, .width = 4},
                        .keyframes = {{1s, {.x = 10}}, {1s, {.x = 40}}, {2s, {.x = 50}}},
                        .loop = true};
  const auto scene = make_scene(solid(0, {square}), tiny, 0);
  EXPECT_NEAR(Blob(scene->render(2999ms)).x, 10, 0.01);
  EXPECT_NEAR(Blob(scene->render(3500ms)).x, 45, 0.01);
}

TEST(Layers, OfEveryKindMayBeEmptyHugeOrOutOfView) {
  const TemporaryFolder folder;
  write_png(folder.path / "white.png", flat({20, 10}, 255));
  using enum Layer::Kind;
  for (const Layer::Kind kind : {rectangle, ellipse, text, picture}) {
    const auto area = [&](Placement placement) {
      const Layer layer = {kind, "+", folder.path / "white.png", {}, placement};
      return Blob(make_scene(solid(0, {layer}), tiny, 0)->render(0s)).area;
    };
    EXPECT_EQ(area({.width = 0}), 0);
    EXPECT_EQ(area({.x = -10'000, .y = 10'000}), 0);
    EXPECT_EQ(area({.opacity = 0}), 0);
    EXPECT_NEAR(area({.width = 10'000}), 64 * 48, 0.01);
    EXPECT_NEAR(area({.x = 0, .width = 20}), area({.width = 20}) / 2, 0.1);
  }
}

TEST(Sequence, FadesAndStartsEachSceneAtItsCut) {
  Sequence sequence(tiny, 0);
  sequence.cut(share(solid(40)), 0s);
  sequence.cut(share(solid(240)), 1s, 2s);
  EXPECT_EQ(level_of(sequence.render(999ms)), 40);
  EXPECT_EQ(level_of(sequence.render(1500ms)), 90);
  sequence.cut(share(solid(0)), 1500ms, 1s);
  EXPECT_EQ(level_of(sequence.render(2s)), 70);
  EXPECT_EQ(level_of(sequence.render(2500ms)), 0);

  const Spec noise = {.pattern = "noise"};
  sequence.cut(share(noise), 5s);
  EXPECT_EQ(sequence.render(5100ms), make_scene(noise, tiny, 0)->render(100ms));
}

TEST(Sequence, GivesTheCutsThatMakeAnotherLookTheSame) {
  Sequence sequence(tiny, 0);
  sequence.cut(share(solid(7)), 0s);
  sequence.cut(share(solid(40)), 500ms);
  sequence.cut(share(solid(240)), 1s, 2s);
  sequence.render(1s);
  Sequence copy(tiny, 0);
  for (const Cut& cut : sequence.cuts()) {
    copy.cut(cut.spec, cut.start, cut.fade);
  }
  EXPECT_EQ(sequence.cuts().front().number, 2U);
  EXPECT_EQ(level_of(copy.render(1500ms)), 90);
}

TEST(Sequence, NeverOpensScenesThatAreNotSeen) {
  Sequence sequence(tiny, 0);
  const auto missing = share({.file = "no such file"});
  for (int i = 0; i < 100'000; ++i) {
    sequence.prepare(missing);
    sequence.cut(missing, 0s);
  }
  sequence.cut(share(solid(9)), 0s);
  EXPECT_EQ(level_of(sequence.render(0s)), 9);
  EXPECT_EQ(sequence.failure(), std::nullopt);

  sequence.cut(missing, 1s);
  EXPECT_EQ(level_of(sequence.render(1s)), 0);
  EXPECT_EQ(sequence.failure(), "cannot read no such file: No such file or directory");
}

TEST(Video, PlaysAtItsOwnRateAndLoops) {
  const TemporaryFolder folder;
  const Spec spec = {.file = folder.path / "clip.y4m"};
  Y4mWriter writer(spec.file, {25, 1});
  for (int i = 0; i < 7; ++i) {
    writer.write(flat(tiny, i));
  }
  const auto scene = make_scene(spec, tiny, 0);
  for (int time = 0; time < 3000; time += 1 + time * 7 % 130) {
    ASSERT_EQ(level_of(scene->render(time * 1ms)), time / 40 % 7) << time;
  }
}

TEST(Video, StaysInStepWithACameraOfTheSameRateForYears) {
  for (const std::int64_t frame : {0L, 1L, 2L, 3L, 4'000'000'000L}) {
    EXPECT_EQ(frame_at(frame * 1000ms / 15, frame_rate(15)), frame);
    EXPECT_EQ(frame_at(frame * 1000ms / 15 + 65ms, frame_rate(15)), frame);
  }
}

}  // namespace
}  // namespace ovcam::scenes
