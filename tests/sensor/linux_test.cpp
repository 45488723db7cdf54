// Every sensor under the settings and controls of Linux's gspca_ov519.
#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

using testing::IsEmpty;

/// The mean of the scene's `step` by `step` pixels from (x, y), as the sensor can show it.
int scene_mean(const Plane& plane, int x, int y, int step) {
  const int last = step - 1;
  return (plane.row(y)[x] + plane.row(y)[x + last] + plane.row(y + last)[x] +
          plane.row(y + last)[x + last] + 2) /
         4;
}

int count_untrue(const Plane& got, const Plane& scene, int left, int top, int step) {
  int untrue = 0;
  for (int y = 0; y < got.height(); y += 7) {
    for (int x = 0; x < got.width(); ++x) {
      untrue += got.row(y)[x] != scene_mean(scene, left + x * step, top + y * step, step) ? 1 : 0;
    }
  }
  return untrue;
}

struct LinuxMode {
  const char* sensor;
  Size size;
  int step;
  double frames_per_second;
  int left = 0;
  int top = 0;
};

TEST(SensorUnderLinux, FirstFrameOfEachModeEqualsTheScene) {
  for (const LinuxMode& mode : std::vector<LinuxMode>{{"ov7610", {640, 480}, 1, 15},
                                                      {"ov7610", {320, 240}, 2, 15},
                                                      {"ov7620", {640, 480}, 1, 15},
                                                      {"ov7620", {320, 240}, 2, 15},
                                                      {"ov7620ae", {640, 480}, 1, 15},
                                                      {"ov7620ae", {320, 240}, 2, 15},
                                                      {"ov6620", {352, 288}, 1, 7.5},
                                                      {"ov6620", {320, 240}, 1, 7.5, 16, 22},
                                                      {"ov6620", {176, 144}, 2, 7.5},
                                                      {"ov6620", {160, 120}, 2, 7.5, 16, 22}}) {
    SCOPED_TRACE(testing::Message() << mode.sensor << " " << mode.size.width);
    Bench bench(mode.sensor);
    bench.paint(texture);
    bench.start_like_linux(mode.size);
    const Picture scene = bench.sensor.filmed_scene();
    const Picture first = bench.film();
    ASSERT_EQ(first.size(), mode.size);
    EXPECT_EQ(count_untrue(first.y, scene.y, mode.left, mode.top, mode.step), 0);
    EXPECT_EQ(count_untrue(first.u, scene.u, mode.left / 2, mode.top, mode.step), 0);
    EXPECT_EQ(count_untrue(first.v, scene.v, mode.left / 2, mode.top, mode.step), 0);
    EXPECT_TRUE(bench.film() == first);

    const FieldTiming timing = bench.next_field();
    EXPECT_NEAR(1e9 / timing.period.count(), mode.frames_per_second, 1e-6);
    EXPECT_NEAR(bench.sensor.status().frames_per_second, mode.frames_per_second, 1e-6);
    EXPECT_LE(timing.first_line + timing.line_period * mode.size.height, timing.period);
    EXPECT_THAT(bench.mistakes, IsEmpty());
  }
}

TEST(SensorUnderLinux, IdentityTellsTheModelsApart) {
  for (const auto& [name, id, version] :
       std::vector<std::tuple<const char*, int, int>>{{"ov7610", 0x42, 3},
                                                      {"ov7110", 0x42, 3},
                                                      {"ov7620", 0x42, 0},
                                                      {"ov7620ae", 0x42, 1},
                                                      {"ov6620", 0xc0, 1}}) {
    Bench bench(name);
    EXPECT_EQ(bench.cycle({0x42, 0x12, 0x80}), id == 0x42);
    EXPECT_EQ(bench.cycle({0xc0, 0x12, 0x80}), id == 0xc0);
    EXPECT_EQ(bench.read(0x1c), 0x7f);
    EXPECT_EQ(bench.read_cycle(id), 0x7f);  // the read that Linux never polls
    EXPECT_EQ(bench.read(0x1d), 0xa2);
    EXPECT_EQ(bench.read(0x29), version);
    EXPECT_NE(bench.read(0x0a), 0x76);
    EXPECT_THAT(bench.mistakes, IsEmpty());
  }
  EXPECT_EQ(Bench("ov7620ae").read(0x15) & 1, 1);
  EXPECT_EQ(find_model("ov9999"), nullptr);
}

TEST(SensorUnderLinux, EachControlMovesThePictureItsWay) {
  constexpr Yuv color{120, 100, 150};
  for (const std::string_view name : {"ov7610", "ov7620", "ov7620ae", "ov6620"}) {
    SCOPED_TRACE(name);
    Bench bench(name);
    bench.paint(flat(color));
    bench.start_small();
    const auto set_auto_brightness = [&bench](bool on) {
      bench.write(
          {{0x2d, static_cast<std::uint8_t>((bench.read(0x2d) & ~0x10) | (on ? 0x10 : 0))}});
    };
    set_auto_brightness(true);
    EXPECT_EQ(bench.sample_after({{0x06, 255}}), color);
    set_auto_brightness(false);
    EXPECT_EQ(bench.sample_after({}).y, 170);
    EXPECT_EQ(bench.sample_after({{0x06, 0}}).y, 70);
    EXPECT_EQ(bench.sample_after({{0x06, 127}}), color);

    EXPECT_EQ(bench.sample_after({{0x03, 0}}), (Yuv{120, 128, 128}));
    EXPECT_EQ(bench.sample_after({{0x03, 255}}), (Yuv{120, 72, 172}));
    EXPECT_EQ(bench.sample_after({{0x03, 127}}), color);

    const bool by_gamma = name.starts_with("ov7620");
    EXPECT_EQ(bench.sample_after({by_gamma ? RegisterAccess{0x64, 1} : RegisterAccess{5, 0}}).y,
              60);
    const std::uint8_t contrast = by_gamma ? 0x64 : 0x05;
    EXPECT_EQ(bench.sample_after({{contrast, 255}}).y, 180);
    EXPECT_EQ(bench.sample_after({{contrast, static_cast<std::uint8_t>(by_gamma ? 0x57 : 127)}}),
              color);
  }
}

TEST(SensorUnderLinux, TheMonochromeSensorSeesGrey) {
  Bench bench("ov7110");
  bench.paint(flat({120, 100, 150}));
  bench.view.light.temperature = 3000;
  bench.start_small();
  EXPECT_EQ(bench.sample_after({}), (Yuv{120, 128, 128}));
}

TEST(SensorCalibration, GivesTheSceneOnEveryColorModel) {
  for (const Model& model : models()) {
    Bench bench(model.name);
    bench.paint(texture);
    bench.write(model.calibration);
    const Picture& picture = bench.film(2);
    EXPECT_TRUE(picture.y == bench.sensor.filmed_scene().y) << model.name;
    EXPECT_EQ(picture.v == bench.sensor.filmed_scene().v, model.color) << model.name;
    EXPECT_THAT(bench.mistakes, IsEmpty());
    EXPECT_THAT(bench.notices, IsEmpty()) << bench.last_message;
  }
}

}  // namespace
}  // namespace ovcam::emulator::sensor
