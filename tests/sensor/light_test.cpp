// Exposure, gain, white balance, flicker and realistic optics.
#include <cmath>

#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

class SensorLight : public testing::Test, protected Bench {
 protected:
  SensorLight() {
    paint(flat({100}));
    start_small();
    film();
  }

  int level_after(int fields) { return pixel(film(fields), 4, 4).y; }
};

TEST_F(SensorLight, ManualExposureAndGainFollowTheFormulas) {
  EXPECT_EQ(read(0x10), 90);
  EXPECT_EQ(sample_after({{0x13, 0x00}}).y, 100);
  EXPECT_EQ(sample_after({{0x10, 9}}).y, 10);
  EXPECT_NEAR(sensor.status().exposure.count(), 1e9 / 15 / 525 * 9 * 2, 50);
  EXPECT_EQ(sample_after({{0x11, 3}}).y, 20);
  EXPECT_EQ(sample_after({{0x00, 0x08}}).y, 30);
  EXPECT_EQ(sample_after({{0x00, 0x18}}).y, 60);
  EXPECT_EQ(sample_after({{0x00, 0x38}}).y, 120);
  EXPECT_EQ(sample_after({{0x28, 0x26}}).y, 240);
  EXPECT_EQ(sample_after({{0x0e, 0x0c}}).y, 120);
  EXPECT_EQ(sample_after({{0x10, 0}}).y, 1);
}

TEST_F(SensorLight, EachChannelSaturatesAlone) {
  paint(bars());
  write({{0x18, 0xda}, {0x13, 0x00}});
  for (const auto& [exposure, level] : {std::pair{45, 96}, {255, 255}}) {
    write({{0x10, static_cast<std::uint8_t>(exposure)}});
    const Picture& picture = film();
    for (int bar = 0; bar < 8; ++bar) {
      const auto lit = [on = level](int was) -> std::uint8_t { return was > 100 ? on : 0; };
      const Rgb was = to_rgb(bar_color(bar));
      const Yuv expected = to_yuv({lit(was.r), lit(was.g), lit(was.b)});
      EXPECT_LE(distance(pixel(picture, 80 * bar + 40, 0), expected), 2) << bar;
    }
  }
}

TEST_F(SensorLight, TheLoopsSettleOverFramesAndReadBack) {
  view.light.level = 0.25;
  int level = level_after(1);
  EXPECT_EQ(level, 25);
  for (int field = 0; field < 6; ++field) {
    const int before = std::exchange(level, level_after(1));
    EXPECT_GT(level, before);
    EXPECT_LT(level, 95);
  }
  EXPECT_EQ(level_after(20), 100);
  EXPECT_EQ(read(0x10), 0xff);
  EXPECT_EQ(read(0x00), 0x07);

  view.light.level = 2;
  EXPECT_EQ(level_after(1), 254);
  EXPECT_EQ(level_after(30), 100);
  EXPECT_EQ(read(0x10), 45);
  EXPECT_EQ(read(0x00), 0);
}

TEST_F(SensorLight, TheLoopsHaveLimitsAndSwitches) {
  view.light.level = 0.02;
  EXPECT_EQ(level_after(30), 22);
  EXPECT_EQ(read(0x00), 0x1f);
  write({{0x28, 0x25}});
  EXPECT_EQ(level_after(10), 44);
  EXPECT_EQ(read(0x00), 0x3f);

  view.light.level = 0.1;
  write({{0x28, 0x35}});
  EXPECT_EQ(level_after(10), 220) << "both held";
  write({{0x28, 0x2d}});
  EXPECT_EQ(level_after(30), 100);
  EXPECT_EQ(read(0x00), 0x3f) << "gain held";
  const int exposure = read(0x10);
  view.light.level = 0.2;
  write({{0x28, 0x25}, {0x29, 0x80}});
  EXPECT_EQ(level_after(30), 100);
  EXPECT_EQ(read(0x10), exposure) << "exposure held";
}

TEST_F(SensorLight, SpeedBitsHastenTheLoops) {
  view.light.level = 0.25;
  write({{0x2d, 0x13}});
  EXPECT_EQ(level_after(2), 50);
  write({{0x38, 0x89}, {0x14, 0x20}});
  EXPECT_EQ(level_after(1), 100);
}

TEST_F(SensorLight, AWriteUnderAutoHasNoEffect) {
  notices.clear();
  write({{0x00, 0x3f}, {0x01, 0x10}});
  EXPECT_EQ(read(0x00), 0);
  EXPECT_EQ(read(0x01), 0x80);
  EXPECT_THAT(notices, testing::ElementsAre("write-under-auto", "write-under-auto"));
}

TEST_F(SensorLight, WhiteBalanceUndoesTheLightButNotTheBias) {
  view.light.temperature = 3000;
  const Rgb warm = to_rgb(sample_after({}));
  EXPECT_GT(warm.r, 125);
  EXPECT_LT(warm.b, 65);
  EXPECT_EQ(pixel(film(30), 4, 4), Yuv{100});
  EXPECT_GT(read(0x01), 0xa0);
  EXPECT_LT(read(0x02), 0x70);

  EXPECT_LE(distance(sample_after({{0x12, 0x20}}), Yuv{100}), 1);
  view.light.temperature = 6500;
  EXPECT_LE(distance(sample_after({{0x01, 0xc0}, {0x02, 0x40}}), to_yuv({50, 100, 200})), 1);
  write({{0x12, 0x24}, {0x0c, 0x00}, {0x0d, 0x3f}});
  EXPECT_LE(distance(pixel(film(30), 4, 4), to_yuv({125, 100, 75})), 1);
}

/// The first column's levels.
std::vector<int> column_of(const Picture& picture) {
  std::vector<int> levels(picture.y.height());
  for (int y = 0; y < picture.y.height(); ++y) {
    levels[y] = picture.y.row(y)[0];
  }
  return levels;
}

int band_depth(const Picture& picture) {
  const auto [lowest, highest] = std::ranges::minmax(column_of(picture));
  return highest - lowest;
}

TEST(SensorFlicker, BandsRollUntilTheFilterMatchesTheMains) {
  for (const std::string_view name : {"ov7610", "ov7620", "ov6620"}) {
    Bench bench(name);
    bench.paint(flat({150}));
    bench.start_small();
    bench.write({{0x1a, 0x96}});
    const auto select = [&](int mains) {
      const bool small = name == "ov6620";
      const int adjust = mains == 50 || (small && mains == 60) ? 0x80 : 0;
      const int amount = !small ? 0xac : mains == 50 ? 0x5e : 0xa8;
      bench.write({{0x2d, static_cast<std::uint8_t>(mains != 0 ? 0x97 : 0x93)},
                   {0x2a, static_cast<std::uint8_t>((bench.read(0x2a) & 0x7f) | adjust)},
                   {0x2b, static_cast<std::uint8_t>(amount)}});
    };
    for (const int mains : {50, 60}) {
      SCOPED_TRACE(testing::Message() << name << " at " << mains);
      bench.view.light.flicker = mains;
      select(0);
      const std::vector<int> before = column_of(bench.film());
      EXPECT_GT(band_depth(bench.film(3)), 20);
      EXPECT_NE(column_of(bench.film()), before);
      select(110 - mains);
      EXPECT_GT(band_depth(bench.film()), 15);
      select(mains);
      EXPECT_THAT(column_of(bench.film()), testing::Each(150));
    }
  }
}

TEST(SensorFlicker, EachPulseOfTheLampsMakesOneBand) {
  for (const int mains : {50, 60}) {
    Bench bench;
    bench.paint(flat({150}));
    bench.view.light.flicker = mains;
    bench.start_like_linux();
    const std::vector<int> levels = column_of(bench.film());
    int crossings = 0;
    for (std::size_t y = 1; y < levels.size(); ++y) {
      crossings += (levels[y] > 150) != (levels[y - 1] > 150) ? 1 : 0;
    }
    EXPECT_NEAR(crossings / 2.0, 2 * mains * 480 / (525 * 15.0), 0.5);
  }
}

/// The noise that differs between two frames, and the noise that they share, in dB of full scale.
std::pair<double, double> noise_of(const Plane& one, const Plane& other, int level) {
  double differing = 0;
  double shared = 0;
  for (std::size_t at = 0; at < one.samples().size(); ++at) {
    const int first = one.samples()[at] - level;
    const int second = other.samples()[at] - level;
    differing += (first - second) * (first - second) / 2.0;
    shared += first * second;
  }
  const double scale = 255.0 * 255 * one.samples().size();
  return {10 * std::log10(differing / scale), 10 * std::log10(shared / scale)};
}

TEST(SensorOptics, NoiseMeetsTheDatasheet) {
  for (const auto& [name, random_db] : {std::pair{"ov7610", -38}, {"ov7110", -40}}) {
    Bench bench(name, {.optics = Optics::realistic, .seed = 1});
    bench.paint(flat({191}));
    bench.start_like_linux({320, 240});
    bench.write({{0x13, 0x00}, {0x10, 90}});
    const Picture unit_gain = bench.film();
    EXPECT_NEAR(noise_of(unit_gain.y, bench.film().y, 191).first, -42, 0.5);

    bench.view.light.level = 0.25;
    bench.write({{0x00, 0x30}});
    const Picture first = bench.film();
    const auto [random, pattern] = noise_of(first.y, bench.film().y, 191);
    EXPECT_NEAR(random, random_db, 0.5);
    EXPECT_NEAR(pattern, -42, 0.5);
  }
}

TEST(SensorOptics, TheSeedDecidesEveryByte) {
  const auto checksum = [](std::uint64_t seed) {
    Bench bench("ov7610", {.optics = Optics::realistic, .seed = seed});
    bench.paint(texture);
    bench.view.light = {0.3, 3200, 50};
    bench.start_small();
    bench.write({{0x14, 0x04}});
    const Picture& picture = bench.film(4);
    std::uint32_t sum = 0;
    for (const Plane* plane : {&picture.y, &picture.u, &picture.v}) {
      for (const std::uint8_t sample : plane->samples()) {
        sum = sum * 31 + sample;
      }
    }
    return sum;
  };
  // Recorded from one run, to catch a compiler or processor that computes otherwise.
  EXPECT_EQ(checksum(1), 2063963147U);
  EXPECT_NE(checksum(2), checksum(1));
}

TEST(SensorOptics, RealisticLoopsMeterTheScene) {
  Bench bench("ov7610", {.optics = Optics::realistic});
  bench.start_small();
  const auto settled = [&bench](const Writes& writes) {
    bench.write(writes);
    bench.film(20);
    return static_cast<int>(bench.read(0x10));
  };
  bench.paint([](int x, int y) {
    const bool central = x >= 160 && x < 480 && y >= 120 && y < 360;
    return Yuv{static_cast<std::uint8_t>(central ? 236 : 40)};
  });
  EXPECT_NEAR(settled({}), 90 * 118 / (236 * 0.25 + 40 * 0.75), 5);
  EXPECT_NEAR(settled({{0x29, 0x08}}), 45, 1);
  EXPECT_GT(settled({{0x24, 0x50}, {0x25, 0x50}}), 55);
  const int hunting = settled({{0x24, 0x04}, {0x25, 0x20}});
  bench.film();
  EXPECT_GT(std::abs(bench.read(0x10) - hunting), 5);

  bench.paint(flat(to_yuv({180, 80, 80})));
  settled({});
  EXPECT_EQ(bench.read(0x02), 0x80) << "S-AWB takes so strong a colour for the scene's own";
  settled({{0x20, 0x14}});
  EXPECT_LT(bench.read(0x02), 0x68);
}

}  // namespace
}  // namespace ovcam::emulator::sensor
