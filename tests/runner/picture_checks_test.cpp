#include <algorithm>
#include <cmath>

#include <gmock/gmock.h>
#include <linux/videodev2.h>

#include "picture/color.hpp"
#include "picture/scale.hpp"
#include "picture/stamp.hpp"
#include "runner/verdict/pictures/control_check.hpp"
#include "runner/verdict/pictures/measures.hpp"
#include "runner/verdict/pictures/scene_check.hpp"
#include "scenes/sequence.hpp"

namespace ovcam::runner {
namespace {

using Change = std::function<void(Picture&)>;

Picture pattern_picture(const std::string& pattern, Size size = {320, 240}) {
  return with_full_chroma(scenes::make_scene({.pattern = pattern}, size, 0)->render({}));
}

void map_levels(Plane& plane, double gain, double offset) {
  for (std::uint8_t& level : plane.samples()) {
    level = clamp_sample(static_cast<int>(std::lround(level * gain + offset)));
  }
}

void scale_chroma(Picture& picture, double gain) {
  map_levels(picture.u, gain, neutral_chroma * (1 - gain));
  map_levels(picture.v, gain, neutral_chroma * (1 - gain));
}

void turn_picture(Picture& picture, bool mirror, bool flip) {
  for (Plane* plane : {&picture.y, &picture.u, &picture.v}) {
    *plane = turned(*plane, mirror, flip);
  }
}

std::string difference_after(const Change& change, Likeness likeness = {.is_test_card = true},
                             const std::string& pattern = "test-card") {
  const Picture scene = pattern_picture(pattern);
  Picture picture = scene;
  change(picture);
  draw_stamp(picture, 7);
  likeness.stamped = true;
  return compare_with_scene(picture, scene, likeness).value_or(PictureDifference{}).what;
}

Change moving_by(int samples) {
  return [samples](Picture& picture) {
    for (Plane* plane : {&picture.y, &picture.u, &picture.v}) {
      std::ranges::rotate(plane->samples(), plane->samples().end() - samples);
    }
  };
}

TEST(SceneCheck, NamesWhatIsWrong) {
  const std::pair<const char*, Change> cases[] = {
      {"", [](Picture& picture) { map_levels(picture.y, 1, 1); }},
      {"the picture is mirrored", [](Picture& picture) { turn_picture(picture, true, false); }},
      {"the picture is upside down", [](Picture& picture) { turn_picture(picture, false, true); }},
      {"the picture is turned by 180 degrees",
       [](Picture& picture) { turn_picture(picture, true, true); }},
      {"the picture is shifted", moving_by(1)},
      {"the picture is shifted", moving_by(20)},
      {"the picture is shifted", moving_by(320)},
      {"the picture is cropped to a quarter of the scene",
       [](Picture& picture) {
         picture = part_of(scale(picture, {640, 480}, Chroma::yuv444), 0, 0, picture.size());
       }},
      {"the levels are wrong", [](Picture& picture) { map_levels(picture.y, 1, 4); }},
      {"the levels are wrong", [](Picture& picture) { map_levels(picture.y, 219.0 / 255, 16); }},
      {"the picture is a negative", [](Picture& picture) { map_levels(picture.y, -1, 255); }},
      {"U and V are swapped", [](Picture& picture) { std::swap(picture.u, picture.v); }},
      {"the picture has no colour", [](Picture& picture) { scale_chroma(picture, 0); }},
      {"the colours are wrong", [](Picture& picture) { scale_chroma(picture, 0.9); }},
      {"the colours are wrong", [](Picture& picture) { map_levels(picture.v, 1, 4); }},
      {"the picture is not the scene",
       [](Picture& picture) { picture = pattern_picture("color-bars"); }},
      {"the picture is not the scene",
       [](Picture& picture) { std::fill_n(picture.y.row(232), 8 * 320, 255); }}};
  for (const auto& [what, change] : cases) {
    EXPECT_EQ(difference_after(change), what);
  }
}

TEST(SceneCheck, InAnotherLightOnlyTheGeometryCounts) {
  const auto dim = [](Picture& picture) { map_levels(picture.y, 0.4, 0); };
  EXPECT_EQ(difference_after(dim, {.levels = false}), "");
  const auto dim_and_mirror = [&](Picture& picture) {
    dim(picture);
    turn_picture(picture, true, false);
  };
  EXPECT_EQ(difference_after(dim_and_mirror, {.levels = false}), "the picture is mirrored");
}

TEST(SceneCheck, ASceneThatHidesAChangeRaisesNoAlarm) {
  for (const bool levels : {false, true}) {
    EXPECT_EQ(difference_after(moving_by(3), {.levels = levels}, "solid"), "");
    EXPECT_EQ(difference_after(moving_by(320), {.levels = levels}, "color-bars"), "");
  }
}

TEST(SceneCheck, AMonochromeSensorMustGiveGrey) {
  const Likeness grey{.color = Likeness::Color::grey};
  EXPECT_EQ(difference_after([](Picture& picture) { scale_chroma(picture, 0); }, grey), "");
  EXPECT_EQ(difference_after([](Picture&) {}, grey), "the colours are wrong");
}

TEST(SceneCheck, ASmallerPictureMayBeAnyPartOfTheScene) {
  const Picture scene = pattern_picture("dead-leaves", {352, 288});
  Picture part = part_of(scene, 16, 22, {320, 240});
  EXPECT_FALSE(compare_with_scene(part, scene, {}));
  turn_picture(part, true, false);
  EXPECT_TRUE(compare_with_scene(part, scene, {}));
}

const vm::PictureControl& control_with(std::uint32_t id) {
  return *std::ranges::find(vm::picture_controls(), id, &vm::PictureControl::id);
}

/// `effect` gets the value that the driver makes of 0, 128 or 255, as -1 to 1.
std::string control_problem(std::uint32_t id, void (*effect)(Picture&, double),
                            int (*driver)(int)) {
  using enum vm::Sample::Setting;
  const Picture card = pattern_picture("test-card");
  std::vector<ControlSample> samples = {
      {lowest, 0, card}, {standard, 128, card}, {highest, 255, card}};
  for (ControlSample& sample : samples) {
    effect(sample.picture, (driver(sample.value) - 128) / 128.0);
  }
  return check_control(control_with(id), card, samples).value_or(Failure{}).signature;
}

TEST(ControlCheck, TellsASoundControlFromADeadInvertedOrClippedOne) {
  const std::pair<std::uint32_t, void (*)(Picture&, double)> controls[] = {
      {V4L2_CID_BRIGHTNESS, [](Picture& seen, double by) { map_levels(seen.y, 1, 50 * by); }},
      {V4L2_CID_CONTRAST, [](Picture& seen, double by) { map_levels(seen.y, 1 + by / 2, 0); }},
      {V4L2_CID_SATURATION, [](Picture& seen, double by) { scale_chroma(seen, 1 + by); }}};
  for (const auto& [id, effect] : controls) {
    const std::string name(control_with(id).name);
    EXPECT_EQ(control_problem(id, effect, [](int value) { return value; }), "");
    EXPECT_EQ(control_problem(id, effect, [](int) { return 128; }), name + " has no effect");
    EXPECT_EQ(control_problem(id, effect, [](int value) { return 255 - value; }),
              name + " works the wrong way round");
    EXPECT_EQ(control_problem(id, effect, [](int value) { return std::min(value, 128); }),
              name + " does not rise over its whole range");
    EXPECT_EQ(control_problem(id, effect, [](int value) { return value / 2; }),
              name + " does not come back at its default");
  }
}

TEST(ControlCheck, KnowsTheControlsOfOtherDrivers) {
  const std::pair<std::uint32_t, void (*)(Picture&, double)> controls[] = {
      {V4L2_CID_HFLIP, [](Picture& seen, double by) { turn_picture(seen, by > 0.5, false); }},
      {V4L2_CID_VFLIP, [](Picture& seen, double by) { turn_picture(seen, false, by > 0.5); }},
      {V4L2_CID_RED_BALANCE, [](Picture& seen, double by) { map_levels(seen.v, 1, 20 * by); }},
      {V4L2_CID_BLUE_BALANCE, [](Picture& seen, double by) { map_levels(seen.u, 1, 20 * by); }},
      {V4L2_CID_GAIN, [](Picture& seen, double by) { map_levels(seen.y, 1 + by / 2, 0); }}};
  using enum vm::Sample::Setting;
  const Picture card = pattern_picture("test-card");
  for (const auto& [id, effect] : controls) {
    std::vector<ControlSample> samples = {
        {lowest, 0, card}, {standard, 0, card}, {highest, 1, card}};
    EXPECT_THAT(check_control(control_with(id), card, samples).value_or(Failure{}).signature,
                testing::EndsWith("has no effect"));
    effect(samples.back().picture, 1);
    EXPECT_FALSE(check_control(control_with(id), card, samples)) << control_with(id).name;
  }
}

TEST(ControlCheck, TheExposureMustSuitTheMains) {
  using enum vm::Sample::Setting;
  const auto problem = [](vm::Sample::Setting setting, int microseconds) {
    const ControlSample sample{.setting = setting,
                               .exposure = std::chrono::microseconds(microseconds)};
    return check_control(control_with(V4L2_CID_POWER_LINE_FREQUENCY), {}, {&sample, 1})
        .value_or(Failure{})
        .signature;
  };
  EXPECT_EQ(problem(mains_50, 20'000), "");
  EXPECT_EQ(problem(mains_60, 16'667), "");
  EXPECT_EQ(problem(lowest, 22'900), "");
  EXPECT_EQ(problem(mains_60, 20'000), "power line frequency does not stop flicker at 60 Hz");
  EXPECT_EQ(problem(lowest, 20'000), "power line frequency cannot be turned off");
}

}  // namespace
}  // namespace ovcam::runner
