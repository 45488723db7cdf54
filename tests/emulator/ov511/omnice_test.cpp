#include <algorithm>
#include <cmath>
#include <numbers>

#include <gmock/gmock.h>

#include "support/random.hpp"
#include "tests/emulator/ov511/workbench.hpp"
#include "tests/instruction_sets.hpp"

namespace ovcam::emulator::ov511::test {
namespace {

constexpr int row_blocks = 13;  // not a whole number of any vector
constexpr int row_stride = row_blocks * 8;

/// A row of blocks: flat, smooth, noisy, or at the extremes that could overflow.
Bytes random_blocks(Random& random) {
  Bytes samples(8 * row_stride + Dram::overreach);
  for (int block = 0; block < row_blocks; ++block) {
    const std::uint32_t kind = random.below(4);
    const int level = random.byte();
    const int columns = random.byte();
    const int rows = random.byte();
    for (int i = 0; i < 64; ++i) {
      const int x = i % 8;
      const int y = i / 8;
      const std::array<int, 4> values = {level, level / 2 + x * (columns % 8) + y * (rows % 8),
                                         random.byte(), ((columns >> x ^ rows >> y) & 1) * 255};
      samples[y * row_stride + block * 8 + x] = values.at(kind);
    }
  }
  return samples;
}

double exact_term(const std::uint8_t* block, int h, int v) {
  const auto basis = [](int frequency, int at) {
    return std::cos((2 * at + 1) * frequency * std::numbers::pi / 16) /
           (frequency == 0 ? std::sqrt(8.0) : 2.0);
  };
  double sum = 0;
  for (int i = 0; i < 64; ++i) {
    const int x = i % 8;
    const int y = i / 8;
    sum += (block[y * row_stride + x] - 128) * basis(h, x) * basis(v, y);
  }
  return sum;
}

Shifts random_shifts(Random& random) {
  Shifts shifts;
  const std::uint32_t bound = 1 + random.below(16);
  std::ranges::generate(shifts, [&] { return random.below(bound); });
  return shifts;
}

TEST(OmniCeTransform, IsTheQuantisedOrthonormalDct) {
  TermRow row;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Bytes samples = random_blocks(random);
    const Shifts shifts = random_shifts(random);
    transform_blocks(samples.data(), row_stride, row_blocks, shifts, {}, row);
    for (int i = 0; i < row_blocks * 64; ++i) {
      const int block = i / 64;
      const int h = i % 64 / 8;
      const int v = i % 8;
      const double step = 1 << shifts.at(8 * h + v);
      ASSERT_NEAR(row.terms.at(h).at(8 * block + v) * step, exact_term(&samples[8 * block], h, v),
                  step / 2 + 0.3)
          << "seed " << seed << ", term " << i;
    }
  }
}

Bytes coded(const Bytes& samples, const Shifts& shifts, DeadZone dead_zone) {
  TermRow row;
  transform_blocks(samples.data(), row_stride, row_blocks, shifts, dead_zone, row);
  Bytes bytes(row_blocks * longest_block);
  std::uint8_t* out = bytes.data();
  for (int block = 0; block < row_blocks; ++block) {
    out = code_block(row, block, out);
  }
  bytes.resize(out - bytes.data());
  return bytes;
}

TEST(OmniCeTransform, EveryInstructionSetGivesTheSameBytesWithNoRunOfZeros) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Bytes samples = random_blocks(random);
    const Shifts shifts = random_shifts(random);
    const DeadZone zone = seed % 2 == 0 ? DeadZone{} : DeadZone{random.byte() / 16, random.byte()};
    const Bytes best = coded(samples, shifts, zone);
    SCOPED_TRACE(seed);
    EXPECT_EQ(std::search_n(best.begin(), best.end(), 8, 0), best.end());
    expect_same_on_every_instruction_set([&] { return coded(samples, shifts, zone); });
  }
}

struct Term {
  int h, v, value;
};

Bytes block_of(const std::vector<Term>& terms) {
  TermRow row{};
  for (const auto [h, v, value] : terms) {
    row.terms.at(h).at(v) = static_cast<std::int16_t>(value);
    row.non_zero.at(h)[0] |= 1 << v;
    row.wide[0] |= (h + v > 0 && (value < -128 || value > 127) ? 1 : 0) << v;
  }
  Bytes bytes(longest_block);
  bytes.resize(code_block(row, 0, bytes.data()) - bytes.data());
  return bytes;
}

TEST(OmniCeBlocks, TakeTheFormThatDecodersRead) {
  EXPECT_EQ(block_of({}), (Bytes{0x40, 0x00, 0x00}));
  EXPECT_EQ(block_of({{0, 0, -1024}}), (Bytes{0x40, 0x00, 0x0c}));
  EXPECT_EQ(block_of({{0, 0, 5}, {0, 1, -2}, {1, 0, 3}}), (Bytes{0x42, 5, 0, 0xfe, 3}));
  EXPECT_EQ(block_of({{2, 0, 7}, {0, 3, 9}}), (Bytes{0xc6, 0b1001'0010, 0, 0, 7, 9}));
  EXPECT_EQ(block_of({{0, 1, 0x123}, {1, 0, 0x456}, {2, 0, -1}}),
            (Bytes{0x03, 0, 0, 0x23, 0x61, 0x45, 0xff, 0x0f}));
}

TEST(OmniCeBlocks, HoldTermsUpToTheLastPosition) {
  EXPECT_EQ(block_of({{3, 3, 1}, {4, 0, 2}, {7, 7, -3}}),
            (Bytes{0xff, 0x80, 0x20, 0, 0x80, 0, 0, 0, 0x01, 0, 0, 2, 1, 0xfd}));
}

TEST(OmniCeTransform, TheDeadZoneTakesOnlySmallAcTerms) {
  Random random(1);
  const Bytes samples = random_blocks(random);
  TermRow all;
  TermRow kept;
  transform_blocks(samples.data(), row_stride, row_blocks, {}, {}, all);
  transform_blocks(samples.data(), row_stride, row_blocks, {}, {.coarse = 10, .fine = 60}, kept);
  for (int i = 0; i < row_blocks * 64; ++i) {
    const int h = i % 64 / 8;
    const int v = i % 8;
    const int floor = h + v == 0 ? 0 : h < 4 && v < 4 ? 10 : 60;
    const int term = all.terms.at(h).at(i / 64 * 8 + v);
    if (std::abs(term) != floor) {
      ASSERT_EQ(kept.terms.at(h).at(i / 64 * 8 + v), std::abs(term) > floor ? term : 0) << i;
    }
  }
}

TEST(OmniCe, CodesWithTheTablesThatTheHostUploads) {
  Workbench bench(flat_picture(200, 100, 168));
  const auto first_segment = [&bench](std::string_view settings) {
    bench.start_stream({16, 16}, settings);
    const Bytes bytes = bench.next_frame().bytes;
    return Bytes(bytes.begin() + 9, bytes.begin() + 18);
  };
  // The DC terms of U, V and Y are 8 times -28, 40 and 72.
  const Bytes unshifted = {0x40, 0x20, 0x0f, 0x40, 0x40, 0x01, 0x40, 0x40, 0x02};
  EXPECT_EQ(first_segment("78=07 79=03"), unshifted);
  EXPECT_EQ(first_segment("78=07 79=03 80=03 a0=02"),
            (Bytes{0x40, 0xc8, 0x0f, 0x40, 80, 0, 0x40, 72, 0}));
  EXPECT_EQ(first_segment("78=07 79=01"), (Bytes{0x40, 0x20, 0x0f, 0x40, 0x40, 1, 0x40, 72, 0}));
  EXPECT_EQ(first_segment("78=07 79=00"), unshifted);
  EXPECT_EQ(first_segment("78=03"), (Bytes{0x40, 0, 0, 0x40, 0, 0, 0x40, 0x40, 0x02}));
  EXPECT_EQ(first_segment("78=05"), (Bytes{0x40, 0x20, 0x0f, 0x40, 0x40, 0x01, 0x40, 0, 0}));
  EXPECT_EQ(first_segment("78=00"), Bytes(9, 100));
}

TEST(OmniCe, AFrameNeverEndsInZerosThatWouldPassForPadding) {
  // 1800 blocks of 3 bytes leave the last, the DC term's high byte, alone in a run of 32.
  Workbench bench(flat_picture(130));
  bench.start_stream({320, 240}, "78=07 79=03");
  const ReceivedFrame frame = bench.next_frame();
  EXPECT_EQ(Bytes(&frame.bytes[5406], &frame.bytes[5411]), (Bytes{0x41, 16, 0, 0xff, 0}));
  EXPECT_EQ(frame.decoded().y, Plane({320, 240}, 130));
}

TEST(OmniCe, CompressesEverySamplingAndSizeToAPictureCloseToTheRawOne) {
  Picture ramps(vga, Chroma::yuv422);
  for (Plane* plane : {&ramps.y, &ramps.u, &ramps.v}) {
    for (int y = 0; y < 96; ++y) {
      for (int x = 0; x < 96; ++x) {
        plane->row(y)[x] = plane == &ramps.u ? 220 - x - y : 20 + x + y;
      }
    }
  }
  Workbench bench(ramps);
  Random random(5);
  for (int round = 0; round < 12; ++round) {
    const Size size{8 * static_cast<int>(1 + random.below(12)),
                    8 * static_cast<int>(1 + random.below(12))};
    const std::string sampling = std::array{"18=00", "18=02", "16=00"}.at(round % 3);
    bench.start_stream(size, sampling);
    const Picture raw = bench.next_frame().decoded();
    bench.start_stream(size, sampling + " 78=07 79=03");
    const Picture compressed = bench.next_frame().decoded();
    for (const auto plane : {&Picture::y, &Picture::u, &Picture::v}) {
      EXPECT_TRUE(std::ranges::equal((raw.*plane).samples(), (compressed.*plane).samples(),
                                     [](int a, int b) { return std::abs(a - b) <= 3; }))
          << size.width << "x" << size.height << " " << sampling;
    }
  }
}

}  // namespace
}  // namespace ovcam::emulator::ov511::test
