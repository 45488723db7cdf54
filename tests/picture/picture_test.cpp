#include <cmath>
#include <numeric>

#include <gtest/gtest.h>

#include "picture/color.hpp"
#include "picture/scale.hpp"
#include "picture/stamp.hpp"
#include "support/random.hpp"

namespace ovcam {
namespace {

using State = StampReading::State;

TEST(Color, FollowsBt601AndComesBack) {
  Random random(1);
  for (int i = 0; i < 5000; ++i) {
    const Rgb color = {random.byte(), random.byte(), random.byte()};
    const double luma = 0.299 * color.r + 0.587 * color.g + 0.114 * color.b;
    const Yuv yuv = to_yuv(color);
    ASSERT_NEAR(yuv.y, luma, 0.51);
    ASSERT_NEAR(yuv.u, 128 + (color.b - luma) / 1.772, 0.51);
    ASSERT_NEAR(yuv.v, 128 + (color.r - luma) / 1.402, 0.51);
    const Rgb back = to_rgb(yuv);
    ASSERT_LE(std::max({abs(back.r - color.r), abs(back.g - color.g), abs(back.b - color.b)}), 1);
  }
  EXPECT_EQ(to_yuv({0, 0, 255}).u, 255);
}

TEST(Color, ExpandsEveryLimitedLevel) {
  Picture picture({256, 1}, Chroma::yuv444);
  std::iota(picture.y.row(0), picture.y.row(1), 0);
  picture.u = picture.y;
  expand_range(picture);
  for (int level = 0; level < 256; ++level) {
    EXPECT_NEAR(picture.y.row(0)[level], std::clamp((level - 16) * 255.0 / 219, 0.0, 255.0), 0.5);
    EXPECT_NEAR(picture.u.row(0)[level], std::clamp(128 + (level - 128) * 255.0 / 224, 0.0, 255.0),
                0.51);
  }
}

TEST(Scale, KeepsFlatAreasExactAtAnySize) {
  Random random(2);
  const auto any_size = [&] { return Size{1 + int(random.below(90)), 1 + int(random.below(90))}; };
  for (int i = 0; i < 200; ++i) {
    Picture source(any_size(), Chroma::yuv420);
    const std::uint8_t level = random.byte();
    source.y.fill(level);
    const Size size = any_size();
    Picture expected(size, Chroma::yuv422);
    expected.y.fill(level);
    ASSERT_EQ(scale(source, size, Chroma::yuv422), expected);
  }
}

TEST(Scale, ShrinksFineStripesToGreyWithoutAliasing) {
  Picture stripes({700, 4}, Chroma::yuv444);
  std::ranges::generate(stripes.y.samples(), [i = 0]() mutable { return i++ % 2 * 200; });
  const Picture small = scale(stripes, {100, 4}, Chroma::yuv444);
  for (int x = 2; x < 98; ++x) {
    ASSERT_NEAR(small.y.row(1)[x], 100, 1);
  }
}

TEST(Scale, CoversWithTheMiddleOfThePicture) {
  EXPECT_EQ(covering_window({1920, 1080}, {640, 480}), (Window{240, 0, 1440, 1080}));
  EXPECT_EQ(covering_window({400, 800}, {640, 480}), (Window{0, 250, 400, 300}));
  EXPECT_EQ(covering_window({640, 480}, {640, 480}, 2), (Window{160, 0, 320, 480}));
}

Picture stamped(Size size, std::uint32_t number) {
  Picture picture(size, Chroma::yuv422);
  Random random(number);
  std::ranges::generate(picture.y.samples(), [&] { return random.byte(); });
  draw_stamp(picture, number);
  return picture;
}

TEST(Stamp, SurvivesCroppingAndDownSampling) {
  for (const Size sensor : {Size{640, 480}, Size{648, 488}, Size{352, 288}, Size{324, 241},
                            Size{640, 240}, Size{176, 144}, Size{160, 120}}) {
    const Picture drawn = stamped(sensor, 123'456);
    for (int step = 1; sensor.width / step >= 160 && sensor.height / step >= 120; step *= 2) {
      Plane kept({sensor.width / step / 8 * 8, sensor.height / step / 8 * 8});
      for (int y = 0; y < kept.height(); ++y) {
        for (int x = 0; x < kept.width(); ++x) {
          kept.row(y)[x] = drawn.y.row(y * step)[x * step];
        }
      }
      const StampReading reading = read_stamp(kept);
      EXPECT_EQ(reading.state, State::whole) << sensor.width << " / " << step;
      EXPECT_EQ(reading.number, 123'456);
    }
  }
}

TEST(Stamp, ShowsATearBetweenNeighboursAtEveryLine) {
  const Size size = {160, 120};
  const Picture lower = stamped(size, 42);
  for (int line = 2; line <= size.height - 2; ++line) {
    Picture torn = stamped(size, 41);
    std::copy(lower.y.row(line), lower.y.row(size.height), torn.y.row(line));
    const StampReading reading = read_stamp(torn.y);
    ASSERT_TRUE(reading.state == State::torn || reading.state == State::damaged) << line;
    ASSERT_TRUE(reading.number == 41 || reading.number == 42);
  }
}

TEST(Stamp, ShowsAPictureThatHasSlippedByOneRowOfBlocks) {
  const Size size = {640, 480};
  const Picture whole = stamped(size, 9);
  for (int line = 0; line <= size.height - 32; line += 8) {
    Plane slipped = whole.y;
    std::copy(whole.y.row(line + 8), whole.y.row(size.height), slipped.row(line));
    ASSERT_NE(read_stamp(slipped).state, State::whole) << line;
  }
}

TEST(Stamp, IsNotSeenInRandomCells) {
  Random random(3);
  Plane cells({20, 120});
  for (int i = 0; i < 500; ++i) {
    for (int cell = 0; cell < 5 * 30; ++cell) {
      const std::uint8_t level = random.below(2) * 255;
      for (int y = 0; y < 4; ++y) {
        std::fill_n(cells.row(cell / 5 * 4 + y) + cell % 5 * 4, 4, level);
      }
    }
    ASSERT_EQ(read_stamp(cells).state, State::absent);
  }
}

TEST(Stamp, FitsAnyPicture) {
  for (const Size size : {Size{0, 0}, Size{1, 1}, Size{7, 300}, Size{300, 7}}) {
    EXPECT_EQ(read_stamp(stamped(size, 5).y).state, State::absent);
  }
}

}  // namespace
}  // namespace ovcam
