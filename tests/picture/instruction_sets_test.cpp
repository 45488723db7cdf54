#include "tests/instruction_sets.hpp"

#include <numeric>

#include "picture/color.hpp"
#include "picture/scale.hpp"
#include "support/random.hpp"

namespace ovcam {
namespace {

/// Half of the samples are 0 or 255, where filters overshoot and colours clip.
Picture harsh_picture(Random& random, Chroma chroma) {
  Picture picture({1 + random.byte() % 90, 1 + random.byte() % 50}, chroma);
  for (Plane* plane : {&picture.y, &picture.u, &picture.v}) {
    std::ranges::generate(plane->samples(), [&] { return clamp_sample(2 * random.byte() - 128); });
  }
  return picture;
}

TEST(InstructionSets, ScaleAlike) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Picture source = harsh_picture(random, static_cast<Chroma>(seed % 3));
    const Size size = {1 + random.byte() % 90, 1 + random.byte() % 50};
    expect_same_on_every_instruction_set([&] { return scale(source, size, Chroma::yuv422); });
  }
}

TEST(InstructionSets, ConvertColoursAsSinglePixelsAre) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Picture source = harsh_picture(random, Chroma::yuv420);
    const Bytes rgb = to_rgb(source);
    const Picture back = from_rgb(rgb, source.size());
    for (int i = 0; i < std::ssize(source.y.samples()); ++i) {
      const int x = i % source.y.width();
      const int y = i / source.y.width();
      const Rgb color = {rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]};
      ASSERT_EQ(color, to_rgb(Yuv{source.y.row(y)[x], source.u.row(y / 2)[x / 2],
                                  source.v.row(y / 2)[x / 2]}));
      ASSERT_EQ(to_yuv(color), (Yuv{back.y.row(y)[x], back.u.row(y)[x], back.v.row(y)[x]}));
    }
    expect_same_on_every_instruction_set(
        [&] { return std::pair(to_rgb(source), from_rgb(rgb, source.size())); });
  }
}

TEST(InstructionSets, ExpandEveryLevelExactly) {
  const auto expanded = [] {
    Picture levels({256, 1}, Chroma::yuv444);
    std::iota(levels.y.row(0), levels.y.row(1), 0);
    levels.u = levels.v = levels.y;
    expand_range(levels);
    return levels;
  };
  const Picture full = expanded();
  for (int level = 0; level < 256; ++level) {
    EXPECT_EQ(full.y.row(0)[level], ((std::clamp(level, 16, 235) - 16) * 255 + 109) / 219);
    EXPECT_EQ(full.u.row(0)[level], ((std::clamp(level, 16, 240) - 16) * 255 + 223) / 224);
  }
  expect_same_on_every_instruction_set(expanded);
}

}  // namespace
}  // namespace ovcam
