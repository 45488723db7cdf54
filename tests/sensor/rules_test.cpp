// Settings that cannot work are reported, and none harms the emulator.
#include "support/random.hpp"
#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

struct BadSetting {
  std::string rule;
  Writes writes;
  /// The message names it.
  const char* fix;
};

TEST(SensorRules, EachBadSettingIsReportedOnceItLasts) {
  const std::vector<BadSetting> cases = {
      {"sensor-window-empty", {{0x17, 0x80}, {0x18, 0x70}}, "0x18"},
      {"sensor-window-empty", {{0x19, 0x20}, {0x1a, 0x20}}, "0x1a"},
      {"field-divide-invalid", {{0x16, 0x0d}}, "0x16"},
      {"single-frame-ignored", {{0x13, 0x03}}, "0x16"},
      {"exposure-out-of-range", {{0x13, 0x00}, {0x28, 0x04}, {0x10, 0x80}}, "0x10"},
      {"one-line-interlaced", {{0x12, 0x2c}, {0x28, 0x80}}, "bit 5"},
      {"wide-line-conflict", {{0x20, 0x9c}, {0x2a, 0x84}}, "0x2a"},
      {"external-sync-missing", {{0x29, 0x40}}, "0x29"},
      {"sensor-output-floating", {{0x13, 0x05}}, "0x13"},
      {"href-inverted", {{0x14, 0x08}}, "0x14"},
      {"exposure-unstable", {{0x25, 0x3f}}, "0x9a"},
      {"fixed-bits", {{0x2d, 0x90}}, "0x2d"}};
  for (const BadSetting& bad : cases) {
    SCOPED_TRACE(bad.rule);
    Bench bench;
    bench.start_like_linux();
    bench.write(bad.writes);
    bench.notices.clear();
    bench.next_field();
    EXPECT_EQ(bench.mistakes.size() + bench.notices.size(), 0U) << "it may be half written";
    bench.next_field();
    bench.next_field();
    const auto listed = std::ranges::find(sensor_rules(), bad.rule, &Rule::name);
    ASSERT_NE(listed, sensor_rules().end());
    EXPECT_THAT((*listed)->kind == EventKind::mistake ? bench.mistakes : bench.notices,
                testing::ElementsAre(bad.rule));
    EXPECT_THAT(bench.last_message, testing::HasSubstr(bad.fix));
  }
}

TEST(SensorRules, AnyRegistersInAnyOrderGiveABoundedField) {
  using namespace std::chrono_literals;
  constexpr std::array levels = {0.0, 1e-9, 0.3, 1.0, 1e9};
  std::uint64_t seed = 0;
  for (const Model& model : models()) {
    Random random(++seed);
    Bench bench(model.name, {seed % 2 == 0 ? Optics::ideal : Optics::realistic, seed, true});
    bench.paint(texture);
    int pictures = 0;
    for (int round = 0; round < 120; ++round) {
      if (round % 8 == 0) {
        bench.sensor.reset();
      }
      for (int write = 0; write < 10; ++write) {
        const std::uint8_t address = write == 0 ? random.byte() : random.below(0x39);
        bench.write({{address, random.byte()}});
      }
      bench.view.light = {levels.at(random.below(levels.size())),
                          static_cast<int>(random.below(20000)),
                          std::array{0, 50, 60}.at(random.below(3))};
      const FieldTiming timing = bench.next_field();
      const Picture& picture = bench.sensor.read_out(round);
      SCOPED_TRACE(testing::Message() << model.name << " round " << round);
      ASSERT_GE(timing.period, 16ms);
      ASSERT_GE(timing.first_line, 0ms);
      ASSERT_LE(timing.first_line + timing.line_period * timing.window.height, timing.period);
      ASSERT_LE(timing.window.width, 2 * 858);
      ASSERT_LE(timing.window.height, 480);
      ASSERT_EQ(picture.size(), timing.window);
      ASSERT_EQ(picture.v.size(), chroma_size(timing.window, Chroma::yuv422));
      ASSERT_GE(bench.sensor.status().gain, 0.25);
      pictures += timing.window.width > 0 ? 1 : 0;
    }
    EXPECT_GT(pictures, 20) << model.name;
  }
}

}  // namespace
}  // namespace ovcam::emulator::sensor
