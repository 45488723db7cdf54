// From the amplifiers to the pins: processing, formats, the stamp and the seams.
#include "picture/stamp.hpp"
#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

using testing::ElementsAre;

class SensorOutput : public testing::Test, protected Bench {
 protected:
  static constexpr Rgb orange{200, 120, 40};
  static constexpr Yuv color = to_yuv(orange);

  SensorOutput() {
    paint(flat(color));
    start_small();
  }

  /// The Y bus at the first four PCLKs of a row.
  std::vector<int> y_bus(const Writes& writes, int row = 0) {
    write(writes);
    const std::uint8_t* samples = film().y.row(row);
    return {samples, samples + 4};
  }
};

TEST_F(SensorOutput, GammaOffsetsAndConverterGain) {
  paint(flat({64, 100, 150}));
  // 255 * (64 / 255) ^ exponent, where 95% and 80% of the way to 0.45 are 0.4775 and 0.56.
  EXPECT_EQ(sample_after({{0x14, 0x04}}).y, 132);
  EXPECT_EQ(sample_after({{0x0e, 0x8f}}).y, 118);
  EXPECT_EQ(sample_after({{0x0e, 0x88}}).y, 123);
  EXPECT_EQ(sample_after({{0x14, 0}, {0x21, 0x8a}, {0x22, 0x05}, {0x2e, 0x83}}),
            (Yuv{64, 100, 150}));
  EXPECT_EQ(sample_after({{0x27, 0xc6}}), (Yuv{74, 95, 153}));
  EXPECT_EQ(sample_after({{0x27, 0xc2}, {0x34, 0x08}}).y, 71);
  EXPECT_EQ(sample_after({{0x34, 0xc8}}).y, 53);
}

TEST_F(SensorOutput, RangeClip) {
  paint([](int x, int /*y*/) { return x < 2 ? Yuv{0, 0, 0} : Yuv{255, 255, 255}; });
  EXPECT_EQ(pixel(film(), 0, 0), (Yuv{1, 1, 1}));
  EXPECT_EQ(sample_after({}), (Yuv{254, 254, 254}));
  EXPECT_EQ(sample_after({{0x27, 0xc0}}), (Yuv{235, 240, 240}));
  EXPECT_EQ(pixel(film(), 0, 0), (Yuv{16, 16, 16}));
}

TEST_F(SensorOutput, ApertureAndSharpnessShapeAnEdge) {
  paint([](int x, int /*y*/) { return Yuv{static_cast<std::uint8_t>(x < 2 ? 100 : 124)}; });
  EXPECT_THAT(y_bus({}), ElementsAre(100, 100, 124, 124));
  EXPECT_THAT(y_bus({{0x26, 0xb2}}), ElementsAre(100, 97, 127, 124));
  EXPECT_THAT(y_bus({{0x26, 0xf2}}), ElementsAre(100, 103, 121, 124)) << "below the coring level";
  EXPECT_THAT(y_bus({{0x26, 0xa2}, {0x20, 0x0c}}), ElementsAre(100, 103, 121, 124));
  EXPECT_THAT(y_bus({{0x20, 0x1c}, {0x07, 0x00}}), ElementsAre(100, 100, 124, 124));
  EXPECT_THAT(y_bus({{0x20, 0x3c}}), ElementsAre(100, 97, 127, 124));
  EXPECT_THAT(y_bus({{0x07, 0xff}}), ElementsAre(100, 103, 121, 124));
}

TEST_F(SensorOutput, ColorBarsReplaceSceneAndLight) {
  view.light.level = 0.1;
  write({{0x12, 0x26}, {0x18, 0xda}});
  const Picture& picture = film();
  for (int bar = 0; bar < 8; ++bar) {
    EXPECT_LE(distance(pixel(picture, 80 * bar, 3), bar_color(bar)), 1) << bar;
    EXPECT_LE(distance(pixel(picture, 80 * bar + 79, 3), bar_color(bar)), 1) << bar;
  }
}

TEST_F(SensorOutput, ByteAndBitOrders) {
  const auto [y, u, v] = color;
  EXPECT_EQ(sample_after({{0x15, 0x00}}), (Yuv{y, v, u}));
  EXPECT_THAT(y_bus({{0x13, 0x21}}), ElementsAre(v, y, u, y));
  EXPECT_THAT(y_bus({{0x15, 0x01}}), ElementsAre(u, y, v, y));
  EXPECT_THAT(y_bus({{0x12, 0x34}}), ElementsAre(y, u, y, v));
  EXPECT_THAT(y_bus({{0x12, 0x24}, {0x13, 0x11}}), ElementsAre(u, y, v, y));
  EXPECT_EQ(next_field().window, (Size{64, 16}));
  EXPECT_FALSE(next_field().drives_uv_bus);
  paint(flat({0x12, 0x34, 0xc1}));
  EXPECT_EQ(sample_after({{0x13, 0x01}, {0x26, 0xa6}}), (Yuv{0x48, 0x2c, 0x83}));
}

TEST_F(SensorOutput, RgbAndRawFormats) {
  const auto [r, g, b] = to_rgb(color);
  EXPECT_EQ(sample_after({{0x12, 0x2c}}), (Yuv{g, b, r}));
  EXPECT_TRUE(next_field().rgb);
  EXPECT_EQ(sample_after({{0x15, 0x00}}), (Yuv{g, r, b}));
  EXPECT_THAT(y_bus({{0x28, 0x20}}), ElementsAre(g, r, g, r));
  EXPECT_EQ(sample_after({}), (Yuv{g, b, g}));
  EXPECT_THAT(y_bus({{0x28, 0xa0}}), ElementsAre(b, g, b, g));
  EXPECT_THAT(y_bus({}, 1), ElementsAre(g, r, g, r));
  EXPECT_FALSE(next_field().drives_uv_bus);
}

TEST_F(SensorOutput, TwoLineRawSendsEachRowTwice) {
  paint([](int /*x*/, int y) { return Yuv{static_cast<std::uint8_t>(101 + y)}; });
  write({{0x12, 0x2c}, {0x28, 0x20}});
  const Picture& picture = film();
  std::vector<int> rows;
  for (int y = 0; y < 4; ++y) {
    rows.insert(rows.end(), {picture.y.row(y)[0] - 100, picture.u.row(y)[0] - 100});
  }
  EXPECT_THAT(rows, ElementsAre(2, 1, 2, 3, 4, 3, 4, 5));
}

TEST_F(SensorOutput, BusesFloat) {
  EXPECT_EQ(sample_after({{0x28, 0x64}}), (Yuv{color.y, 0x80, 0x80}));
  EXPECT_FALSE(next_field().drives_uv_bus);
  EXPECT_EQ(sample_after({{0x28, 0x24}, {0x13, 0x05}}), (Yuv{0x80, 0x80, 0x80}));
}

TEST_F(SensorOutput, AveragesEndEachLine) {
  write({{0x20, 0x5c}});
  const auto [r, g, b] = to_rgb(color);
  const Picture& field = film();
  EXPECT_THAT((std::array{field.y.row(12)[28], field.y.row(13)[29], field.y.row(14)[30],
                          field.y.row(15)[31], field.y.row(15)[27]}),
              ElementsAre(color.y, r, b, g, color.y));
  paint([](int x, int /*y*/) { return Yuv{static_cast<std::uint8_t>(x < 16 ? 50 : 150)}; });
  EXPECT_THAT(std::vector(film().y.row(0) + 27, field.y.row(0) + 32),
              ElementsAre(150, 100, 100, 100, 100));
}

TEST_F(SensorOutput, TheStampSurvivesDarknessAndMirror) {
  start_like_linux({320, 240});
  write({{0x12, 0x64}});
  view.light.level = 0.01;
  next_field();
  EXPECT_EQ(read_stamp(sensor.read_out(7).y).state, StampReading::State::absent);
  sensor.set_stamp(true);
  EXPECT_EQ(read_stamp(sensor.read_out(1234).y).number, 1234U);
}

TEST_F(SensorOutput, SeamsAlterAndRepeatFields) {
  film();
  paint(flat({50}));
  sensor.output.connect([](Output& output) { output.repeat_last = true; });
  EXPECT_EQ(sample_after({}), color);
  EXPECT_EQ(sample_after({}), color);
  sensor.output.connect([](Output& output) { output.picture->y.row(4)[4] = 0; });
  EXPECT_EQ(sample_after({}).y, 1);
  sensor.output.connect(nullptr);
  EXPECT_EQ(sample_after({}).y, 50);
  sensor.sync.connect([](FieldTiming& timing) { timing.vsync = false; });
  EXPECT_FALSE(next_field().vsync);
  view.scene = nullptr;
  EXPECT_EQ(sample_after({}), Yuv{1});
}

}  // namespace
}  // namespace ovcam::emulator::sensor
