#include "host/decoder.hpp"

#include <cmath>
#include <numbers>

#include <gtest/gtest.h>

#include "host/assembler.hpp"
#include "host/block_reader.hpp"
#include "support/random.hpp"

namespace ovcam::host {
namespace {

constexpr std::uint8_t flags_422 = 0x08;
constexpr std::uint8_t flags_420 = 0x18;
constexpr std::uint8_t flags_400 = 0x28;
constexpr std::uint8_t flag_compressed = 0x40;

Bytes enclose(std::uint8_t flags, Size size, const Bytes& data) {
  Bytes frame(8);
  frame.push_back(flags);
  frame.insert(frame.end(), data.begin(), data.end());
  frame.resize((frame.size() + 31) / 32 * 32 + 8);
  for (const int byte : {flags | 0x80, size.width / 8 - 1, size.height / 8 - 1}) {
    frame.push_back(static_cast<std::uint8_t>(byte));
  }
  return frame;
}

/// Raw blocks of the levels 1, 2, 3 and so on.
Bytes numbered_blocks(int count) {
  Bytes data;
  for (int block = 1; block <= count; ++block) {
    data.insert(data.end(), 64, static_cast<std::uint8_t>(block));
  }
  return data;
}

std::vector<int> block_levels(const Plane& plane) {
  std::vector<int> levels;
  for (int y = 0; y < plane.height(); y += 8) {
    for (int x = 0; x < plane.width(); x += 8) {
      levels.push_back(plane.row(y)[x]);
    }
  }
  return levels;
}

struct Term {
  int h = 0;
  int v = 0;
  int value = 0;
};

void expect_block(const Bytes& data, const std::vector<Term>& terms,
                  const std::array<std::uint8_t, 64>& shifts = {}) {
  BlockReader reader(data);
  Block block{};
  ASSERT_TRUE(reader.read_compressed(shifts, block));
  EXPECT_TRUE(reader.rest().empty());
  const auto wave = [](int frequency, int at) {
    return std::cos((2 * at + 1) * frequency * std::numbers::pi / 16) /
           (frequency == 0 ? std::sqrt(8) : 2);
  };
  for (int at = 0; at < 64; ++at) {
    double level = 128;
    for (const Term& term : terms) {
      level += term.value * wave(term.h, at % 8) * wave(term.v, at / 8);
    }
    ASSERT_NEAR(block[at], level, 0.6) << "sample " << at;
  }
  EXPECT_FALSE(BlockReader(ByteView(data).first(data.size() - 1)).read_compressed(shifts, block));
}

TEST(BlockReader, ReadsEachFormOfBlock) {
  expect_block({0x40, 0x00, 0x0f}, {{0, 0, -256}});
  expect_block({0x43, 0, 0, 50, 0xce, 20}, {{0, 1, 50}, {1, 0, -50}, {2, 0, 20}});
  expect_block({0x03, 0, 0, 0x23, 0x01, 0xf0, 0x80, 0}, {{0, 1, 0x123}, {1, 0, -256}, {2, 0, 128}});
  std::array<std::uint8_t, 64> shifts{};
  shifts[8 * 1 + 1] = shifts[8 * 3 + 0] = 2;
  expect_block({0xc9, 0x88, 0x40, 8, 0, 10, 20}, {{0, 0, 8}, {1, 1, 40}, {3, 0, 80}}, shifts);
}

TEST(BlockReader, KnowsAllSixtyFourTerms) {
  Term term{0, 0, 100};
  for (int position = 1; position < 64; ++position) {
    // The zigzag as a walk: it leaves (0, 0) along v.
    const bool even = (term.h + term.v) % 2 == 0;
    int& rising = even ? term.v : term.h;
    int& falling = even ? term.h : term.v;
    falling += rising == 7 ? 1 : (falling > 0 ? -1 : 0);
    rising = std::min(rising + 1, 7);
    Bytes data(3 + position);
    data.front() = static_cast<std::uint8_t>(0x40 | position);
    data.back() = 100;
    expect_block(data, {term});
  }
  EXPECT_EQ(term.h + term.v, 14);
}

TEST(Decoder, PutsBlocksWhereEachSamplingHasThem) {
  using Levels = std::vector<int>;
  Picture picture;
  ASSERT_EQ(decode_frame(enclose(flags_420, {32, 16}, numbered_blocks(12)), picture), Damage::none);
  EXPECT_EQ(block_levels(picture.y), (Levels{3, 4, 5, 6, 9, 10, 11, 12}));
  EXPECT_EQ(block_levels(picture.v), (Levels{2, 8}));
  ASSERT_EQ(decode_frame(enclose(flags_422, {16, 16}, numbered_blocks(8)), picture), Damage::none);
  EXPECT_EQ(block_levels(picture.y), (Levels{3, 4, 7, 8}));
  EXPECT_EQ(block_levels(picture.u), (Levels{1, 5}));
  ASSERT_EQ(decode_frame(enclose(flags_400, {24, 8}, numbered_blocks(3)), picture), Damage::none);
  EXPECT_EQ(block_levels(picture.y), (Levels{1, 2, 3}));
  EXPECT_EQ(block_levels(picture.u), (Levels{128, 128}));
  // A picture of no whole number of areas is padded with blocks.
  ASSERT_EQ(decode_frame(enclose(flags_420, {16, 24}, numbered_blocks(12)), picture), Damage::none);
  EXPECT_EQ(block_levels(picture.y), (Levels{3, 4, 5, 6, 9, 10}));
}

TEST(Decoder, SkipsPaddingAndNamesDamage) {
  Picture picture;
  Bytes padded = enclose(flags_400, {16, 8}, numbered_blocks(2));
  padded.insert(padded.begin() + 64, 96, 0);
  EXPECT_EQ(decode_frame(padded, picture), Damage::none);
  EXPECT_EQ(decode_frame(ByteView(padded).subspan(1), picture), Damage::no_markers);
  EXPECT_EQ(decode_frame(enclose(flags_400, {16, 8}, numbered_blocks(1)), picture),
            Damage::too_short);
  EXPECT_EQ(decode_frame(enclose(flags_400, {16, 8}, numbered_blocks(3)), picture),
            Damage::too_long);
}

TEST(Decoder, GivesAPictureOfTheRightSizeForAnyData) {
  Random random(3);
  for (int round = 0; round < 300; ++round) {
    OmniCeTables shifts;
    shifts.luma.fill(random.byte());
    Bytes data(random.below(2000));
    std::ranges::generate(data, [&] { return random.byte(); });
    const Size size{8 + 8 * static_cast<int>(random.below(9)),
                    8 + 8 * static_cast<int>(random.below(9))};
    Picture picture;
    EXPECT_NE(decode_frame(enclose((random.byte() & 0x7f) | 8, size, data), picture, shifts),
              Damage::no_markers);
    EXPECT_EQ(picture.size(), size);
  }
}

TEST(Decoder, SplitsAStreamIntoFrames) {
  Bytes data = numbered_blocks(2);
  std::fill_n(data.begin() + 23, 8, 0);
  data[31] = 0xff;  // looks like an EOF
  const Bytes frame = enclose(flags_400 | flag_compressed, {16, 8}, data);
  Bytes stream = frame;
  stream.insert(stream.end(), frame.begin(), frame.end());
  EXPECT_EQ(frame_length(stream), frame.size());
  EXPECT_EQ(frame_length(frame), frame.size());
  stream.erase(stream.begin() + 160, stream.begin() + 171);
  EXPECT_EQ(frame_length(stream), 160);
}

/// `script` has a word a packet: S or E for a marker, - for an empty one, ! for a failed one, and
/// else data. A number follows. The result has a + for each frame and an x for each loss.
std::string assemble(const std::string& script) {
  Assembler assembler(33);
  std::string result;
  std::istringstream words(script);
  for (std::string word; words >> word;) {
    const char kind = word[0];
    Bytes packet(33, kind == 'D' ? 7 : 0);
    packet[8] = kind == 'S' ? flags_420 : flags_420 | 0x80;
    packet.back() = static_cast<std::uint8_t>(word.size() > 1 ? std::stoi(word.substr(1)) : 0);
    const auto outcome = assembler.take(kind == '-' ? Bytes() : packet,
                                        kind == '!' ? usb::Status::protocol : usb::Status::ok);
    result += outcome.loss.empty() ? "" : "x";
    result += outcome.frame.empty() ? "" : "+";
  }
  return result;
}

TEST(Assembler, DropsEachBadFrameOnceAndRecovers) {
  EXPECT_EQ(assemble("D8 E9 S D1 - D2 E3"), "+");
  EXPECT_EQ(assemble("S D1 - D3 E4 S E1"), "x+");
  EXPECT_EQ(assemble("S D1 D1 D2 E3 S E1"), "x+");
  EXPECT_EQ(assemble("S D1 ! D2 E3 S E1"), "x+");
  EXPECT_EQ(assemble("S D1 S D1 E2"), "x+");
  EXPECT_EQ(assemble("S E1 D1 E2 S D1 E3"), "+xx");
}

TEST(Assembler, PacketNumbersWrapToOne) {
  std::string script = "S";
  for (int number = 1; number <= 255; ++number) {
    script += " D" + std::to_string(number);
  }
  EXPECT_EQ(assemble(script + " D1 E2"), "+");
}

}  // namespace
}  // namespace ovcam::host
