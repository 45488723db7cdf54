#include "tests/instruction_sets.hpp"

#include "scenes/sequence.hpp"
#include "support/random.hpp"
#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

TEST(SensorInstructionSets, GiveTheSamePictures) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    expect_same_on_every_instruction_set([seed] {
      Random random(seed);
      Bench bench("ov7610", {.optics = Optics::realistic, .seed = seed});
      bench.view.scene = scenes::make_scene({.pattern = "dead-leaves"}, {640, 480}, seed);
      bench.view.light = {.level = 0.1 + 2 * seed, .temperature = 3000, .flicker = 50};
      bench.start_like_linux(seed % 2 == 0 ? Size{640, 480} : Size{320, 240});
      // Sharpness, aperture correction, range clip, and a window of no whole number of vectors.
      bench.write({{0x07, random.byte()},
                   {0x20, 0x3c},
                   {0x26, static_cast<std::uint8_t>((random.byte() & 0xf0) | 0x02)},
                   {0x27, static_cast<std::uint8_t>(0xc0 | (seed & 2))},
                   {0x18, 0xab},
                   {0x1a, 0x25}});
      Picture picture = bench.film(3);
      EXPECT_GT(picture.y.samples().size(), 5000U);
      return picture;
    });
  }
}

}  // namespace
}  // namespace ovcam::emulator::sensor
