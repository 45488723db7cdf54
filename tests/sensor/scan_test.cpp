// Timing, windows and the choice of fields.
#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

class SensorScan : public testing::Test, protected Bench {
 protected:
  SensorScan() { start_like_linux(); }

  double rate() { return 1e9 / next_field().period.count(); }

  /// O or E for an odd or even field that shows HREF, and a dot for one that does not.
  std::string shown(int fields) {
    std::string text;
    for (int field = 0; field < fields; ++field) {
      const FieldTiming timing = next_field();
      text += timing.window.width == 0 ? '.' : timing.odd ? 'O' : 'E';
    }
    return text;
  }
};

TEST_F(SensorScan, RateFollowsPrescalerClockAndAdjustment) {
  for (const std::uint8_t divider : {0, 2, 5, 63}) {
    write({{0x11, divider}});
    EXPECT_NEAR(rate(), 30.0 / (divider + 1), 1e-5);
  }
  write({{0x11, 0}, {0x2a, 0x84}});
  EXPECT_NEAR(rate(), 25, 0.02);
  write({{0x2a, 0xe4}, {0x2b, 0xff}});
  EXPECT_NEAR(rate(), 30 / (1 + 1023 * 0.0012), 0.25);
  write({{0x2a, 0x04}, {0x28, 0x04}});
  EXPECT_NEAR(rate(), 60, 1e-5);
  sensor.set_clock_divisor(4);
  EXPECT_NEAR(rate(), 15, 1e-5);
}

TEST_F(SensorScan, TheWindowCropsTheScene) {
  paint(texture);
  write({{0x17, 0x48}, {0x18, 0x58}, {0x19, 0x0f}, {0x1a, 0x1e}});
  const Picture& picture = film();
  ASSERT_EQ(picture.size(), (Size{64, 32}));
  EXPECT_EQ(pixel(picture, 0, 0), texture(64, 20));
  EXPECT_EQ(pixel(picture, 63, 31), texture(127, 51));
  write({{0x18, 0x49}, {0x1a, 0x10}});
  EXPECT_EQ(film().size(), (Size{4, 4}));
}

TEST_F(SensorScan, TheColumnCounterWrapsAfterD6) {
  for (const auto& [end, width] : {std::pair{0x03, 640}, {0xda, 640}, {0x00, 636}, {0xd6, 632}}) {
    write({{0x18, static_cast<std::uint8_t>(end)}});
    EXPECT_EQ(next_field().window.width, width);
  }
}

TEST_F(SensorScan, MirrorAndShiftsMoveThePixels) {
  paint(texture);
  write({{0x12, 0x64}});
  EXPECT_EQ(pixel(film(), 10, 7), texture(629, 7));
  write({{0x12, 0x24}, {0x1b, 0x34 + 8}});
  EXPECT_EQ(pixel(film(), 10, 7), texture(2, 7));
  EXPECT_EQ(pixel(film(), 7, 7), (Yuv{1, 128, 128}));
  write({{0x1b, 0}});
  EXPECT_EQ(pixel(film(), 10, 7), texture(62, 7));
  EXPECT_EQ(pixel(film(), 588, 7), (Yuv{1, 128, 128}));
  write({{0x1b, 0x34}, {0x2a, 0x14}});
  EXPECT_EQ(pixel(film(), 10, 7), (Yuv{texture(10, 7).y, texture(8, 7).u, texture(8, 7).v}));
  write({{0x2a, 0x04}, {0x20, 0x9c}});
  const Picture& wide = film();
  ASSERT_EQ(wide.size(), (Size{720, 480}));
  EXPECT_EQ(pixel(wide, 79, 7).y, 1);
  EXPECT_EQ(pixel(wide, 80, 7), texture(0, 7));
}

TEST_F(SensorScan, InterlacedFieldsHoldAlternateRows) {
  paint(texture);
  write({{0x28, 0x04}, {0x16, 0x03}});
  ASSERT_EQ(film().size(), (Size{640, 240}));
  EXPECT_EQ(pixel(film(), 5, 10), texture(5, 21));
  EXPECT_EQ(pixel(film(), 5, 10), texture(5, 20));
  write({{0x14, 0x20}});
  const Picture shaking = film();
  EXPECT_FALSE(shaking == film()) << "without CIF60, quarter-size fields hold different rows";
  write({{0x2d, 0xd3}});
  const Picture one = film();
  EXPECT_TRUE(one == film());
}

TEST_F(SensorScan, FieldDivideChoosesFields) {
  EXPECT_EQ(shown(4), "EEEE");
  write({{0x16, 0x0a}});
  EXPECT_EQ(shown(4), "E.E.");
  EXPECT_NEAR(sensor.status().frames_per_second, 7.5, 1e-5);
  write({{0x28, 0x04}});
  for (const auto& [value, fields] : {std::pair{0x03, "OEOEOEOE"},
                                      {0x01, "O.O.O.O."},
                                      {0x06, ".E.E.E.E"},
                                      {0x09, "O...O..."},
                                      {0x12, ".E......"},
                                      {0x00, "........"}}) {
    write({{0x16, static_cast<std::uint8_t>(value)}});
    EXPECT_EQ(shown(8), fields);
  }
}

TEST_F(SensorScan, ASingleFrameStartsAtAnOddFieldAndClearsItsBit) {
  write({{0x28, 0x04}, {0x16, 0x00}});
  EXPECT_EQ(shown(1), ".");
  write({{0x13, 0x03}});
  EXPECT_EQ(shown(2), ".O");
  EXPECT_EQ(read(0x13), 0x03);
  EXPECT_EQ(shown(5), "E....");
  EXPECT_EQ(read(0x13), 0x01);

  write({{0x13, 0x03}});
  EXPECT_EQ(shown(1), "O");
  write({{0x13, 0x01}});
  EXPECT_EQ(shown(3), "E..");

  write({{0x28, 0x24}, {0x13, 0x03}});
  EXPECT_EQ(shown(3), "E..");
  EXPECT_THAT(mistakes, testing::IsEmpty());
}

TEST_F(SensorScan, SyncOptionsShowOnThePins) {
  const FieldTiming usual = next_field();
  EXPECT_FALSE(usual.changes_on_rising_edge);
  write({{0x15, 0x41}, {0x11, 0x41}});
  const FieldTiming inverted = next_field();
  EXPECT_TRUE(inverted.changes_on_rising_edge);
  EXPECT_EQ(usual.first_line - inverted.first_line, 3 * usual.line_period);
  write({{0x28, 0x04}, {0x14, 0x10}});
  EXPECT_TRUE(next_field().vsync);
  EXPECT_FALSE(next_field().vsync);
  write({{0x28, 0x24}, {0x14, 0x08}});
  EXPECT_EQ(film().size(), (Size{858 - 640, 480}));
  write({{0x29, 0x40}});
  EXPECT_FALSE(next_field().vsync);
}

}  // namespace
}  // namespace ovcam::emulator::sensor
