// The video path: camera interface, DRAM, ISO FIFO and snapshot.
#include <algorithm>
#include <set>

#include <gmock/gmock.h>

#include "emulator/ov511/fields.hpp"
#include "tests/emulator/ov511/workbench.hpp"

namespace ovcam::emulator::ov511::test {
namespace {

using testing::IsEmpty;

/// Checks every sample of a plane against `expected(x, y)`.
testing::AssertionResult follows(const Plane& plane, const std::function<int(int, int)>& expected) {
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) {
      if (plane.row(y)[x] != expected(x, y)) {
        return testing::AssertionFailure() << "at " << x << "," << y << " it is "
                                           << +plane.row(y)[x] << ", not " << expected(x, y);
      }
    }
  }
  return testing::AssertionSuccess();
}

Picture capture(Workbench& bench, Size size, std::string_view settings) {
  bench.start_stream(size, settings);
  Picture picture = bench.next_frame().decoded();
  EXPECT_EQ(picture.size(), size);
  return picture;
}

TEST(CameraInterface, ClampsToTheTopLeftInEachSampling) {
  Workbench bench;
  const Picture& scene = bench.scene;
  const auto luma = [&](int x, int y) { return scene.y.row(y)[x]; };
  // The second size is no whole number of segments either way.
  for (const Size size : {Size{64, 32}, Size{40, 56}}) {
    const Picture full = capture(bench, size, "18=00");
    EXPECT_TRUE(follows(full.y, luma));
    EXPECT_TRUE(follows(full.u, [&](int x, int y) { return scene.u.row(y)[x]; }));
    EXPECT_TRUE(follows(full.v, [&](int x, int y) { return scene.v.row(y)[x]; }));
    const Picture halved = capture(bench, size, "18=02");
    EXPECT_TRUE(follows(halved.y, luma));
    EXPECT_TRUE(follows(halved.v, [&](int x, int y) {
      return (scene.v.row(2 * y)[x] + scene.v.row(2 * y + 1)[x] + 1) / 2;
    }));
    const Picture grey = capture(bench, size, "16=00");
    EXPECT_TRUE(follows(grey.y, luma));
    EXPECT_TRUE(follows(grey.u, [](int, int) { return 128; }));
  }
}

TEST(CameraInterface, DownSamplesAndChoosesLines) {
  Workbench bench;
  for (int power = 1; power <= 3; ++power) {
    const int n = 1 << power;
    for (const int odd : {0, 1}) {
      const Picture picture =
          capture(bench, {80, 56}, fmt::format("18=00 14=0{0} 15=0{0} 17=0{1}", power, odd));
      const auto source = [&](const Plane& plane) {
        return [&](int x, int y) { return plane.row(n * y + 1 - odd)[n * x]; };
      };
      EXPECT_TRUE(follows(picture.y, source(bench.scene.y))) << n;
      EXPECT_TRUE(follows(picture.u, source(bench.scene.u))) << n;
    }
  }
}

TEST(CameraInterface, LumaFilterAveragesWhatDownSamplingMergesExceptIn8BitRgb) {
  Workbench bench;
  EXPECT_TRUE(follows(capture(bench, {64, 16}, "18=03 14=02").y, [&](int x, int y) {
    const std::uint8_t* in = bench.scene.y.row(y) + 4 * x;
    return (in[0] + in[1] + in[2] + in[3] + 2) / 4;
  }));
  bench.write_sensor("12=2c");
  EXPECT_EQ(capture(bench, {64, 16}, "16=00 14=01 18=01"),
            capture(bench, {64, 16}, "16=00 14=01 18=00"));
}

TEST(CameraInterface, DelayAndEdgeModesMoveThePictureAndExchangeChroma) {
  Workbench bench;
  const Picture& scene = bench.scene;
  const Picture exact = capture(bench, {64, 16}, "18=00");
  EXPECT_EQ(capture(bench, {64, 16}, "18=00 10=03"), exact);
  EXPECT_EQ(capture(bench, {64, 16}, "18=00 10=02 11=00"), exact);

  const Picture late = capture(bench, {64, 16}, "18=00 10=01 11=01");
  EXPECT_TRUE(follows(late.y, [&](int x, int y) { return x == 0 ? 16 : scene.y.row(y)[x - 1]; }));
  EXPECT_EQ(late.v, exact.u);
  EXPECT_EQ(capture(bench, {64, 16}, "18=00 10=00 11=00"), late);

  const Picture early = capture(bench, {64, 16}, "18=00 10=02 11=01");
  EXPECT_TRUE(follows(early.y, [&](int x, int y) { return scene.y.row(y)[x + 1]; }));
  EXPECT_EQ(early.u, exact.v);
}

TEST(CameraInterface, TakesMultiplexed8BitDataAsTheYBusHasIt) {
  Workbench bench(flat_picture(50, 100, 200));
  bench.start_up();
  bench.write_sensor("13=21");
  const Picture picture = capture(bench, {1024, 8}, "16=00");
  EXPECT_TRUE(follows(picture.y, [](int x, int) { return std::array{100, 50, 200, 50}[x % 4]; }));
  EXPECT_THAT(bench.mistakes, IsEmpty());
}

TEST(CameraInterface, InterlacedFieldsAreFramesWithTheirFlag) {
  Workbench bench;
  bench.start_up();
  bench.write_sensor("28=04 16=03");
  bench.start_stream({32, 240}, "16=00");
  const ReceivedFrame first = bench.next_frame();
  const ReceivedFrame second = bench.next_frame();
  EXPECT_NEAR(second.sof_time - first.sof_time, 33, 1);
  EXPECT_EQ((first.flags() ^ second.flags()) & 1, 1);
  EXPECT_NE(first.decoded(), second.decoded());
}

TEST(CameraInterface, AFrameEndsWithTheSensors) {
  Workbench bench;
  bench.start_stream({32, 1024});
  EXPECT_EQ(bench.next_frame().decoded().size(), (Size{32, 480}));
  EXPECT_THAT(bench.notices, testing::ElementsAre("window-too-short"));
  EXPECT_THAT(bench.mistakes, IsEmpty());
}

TEST(Dram, HoldsThePixelCountsOfTable2) {
  const auto fits = [](Size size, Sampling sampling) {
    const Layout layout{size, sampling};
    return layout.strips() <= layout.dram_strips();
  };
  EXPECT_TRUE(fits({512, 512}, Sampling::yuv422));
  EXPECT_FALSE(fits({512, 520}, Sampling::yuv422));
  EXPECT_TRUE(fits({1024, 336}, Sampling::yuv420));
  EXPECT_FALSE(fits({1024, 344}, Sampling::yuv420));
  EXPECT_TRUE(fits({1024, 512}, Sampling::y400));
  EXPECT_FALSE(fits({1024, 520}, Sampling::y400));
}

TEST(Dram, PartitionsNeitherOverlapNorLeaveTheChip) {
  Dram dram;
  const std::uint8_t* base = dram.strip({{8, 8}}, 0).y.data();
  for (const Sampling sampling : {Sampling::yuv422, Sampling::yuv420}) {
    for (int width = 8; width <= max_width; width += 8) {
      const Layout layout{{width, 8}, sampling};
      const Strip first = dram.strip(layout, layout.dram_strips());
      const Strip last = dram.strip(layout, layout.dram_strips() - 1);
      EXPECT_EQ(first.y.data(), base);
      EXPECT_LE(last.y.data() + last.y.size(), first.u.data());
      EXPECT_LE(last.u.data() + last.u.size(), first.v.data());
      EXPECT_LE(last.v.data() + last.v.size(), base + Dram::size);
    }
  }
}

TEST(Dram, EveryFramePassesThroughItsCells) {
  Workbench bench(flat_picture(0x40));
  struct : Tapper, Tap<DramWrite> {
    void tap(DramWrite& write) override { write.bytes[0] |= 1; }
  } stuck_bit;
  for (AnySeam* seam : bench.chip.seams()) {
    seam->offer(stuck_bit);
  }
  EXPECT_TRUE(follows(capture(bench, {32, 32}, "").y,
                      [](int x, int y) { return x == 0 && y % 16 == 0 ? 0x41 : 0x40; }));
}

/// How many different grey levels the rows of each frame have, when every field has its own.
std::set<std::size_t> levels_per_frame(std::string_view flow_control) {
  Workbench bench(flat_picture(1));
  bench.animate = [](Picture& picture, Duration time) {
    picture.y.fill(1 + time / std::chrono::milliseconds(20));
  };
  bench.start_stream(vga, flow_control);
  std::set<std::size_t> counts;
  for (int i = 0; i < 2; ++i) {
    const Picture picture = bench.next_frame().decoded();
    std::set<int> levels;
    for (int y = 0; y < vga.height; ++y) {
      levels.insert(picture.y.row(y)[0]);
    }
    counts.insert(levels.size());
  }
  return counts;
}

TEST(Dram, FlowControlKeepsFramesWholeAndWithoutItTheyTear) {
  EXPECT_THAT(levels_per_frame("20=01"), testing::ElementsAre(1));
  EXPECT_THAT(levels_per_frame("20=00"), testing::Each(testing::Gt(2)));
}

TEST(Dram, ItsRingGivesEightRawQuarterFramesASecond) {
  Workbench bench;
  bench.start_stream({320, 240});
  EXPECT_EQ(bench.frames_within(2000).size(), 16U);
  EXPECT_GT(bench.chip.status().frames_skipped, 10);
}

TEST(Dram, FewManualReadCyclesStarveTheFifo) {
  const auto empty_packets = [](std::string_view settings) {
    Workbench bench;
    bench.start_stream({64, 480}, settings);
    const ReceivedFrame frame = bench.next_frame();
    EXPECT_TRUE(follows(frame.decoded().y, [&](int x, int y) { return bench.scene.y.row(y)[x]; }));
    return std::ranges::count(frame.packets, Bytes());
  };
  EXPECT_EQ(empty_packets("21=01 22=00"), 0);
  EXPECT_EQ(empty_packets("21=00 22=0f"), 0);
  EXPECT_GT(empty_packets("21=00 22=00"), 20);
}

TEST(IsoFifo, FramesEveryAlternateWithFullNumberedPackets) {
  Workbench bench;
  std::set<Bytes> luma;
  int alternate = 0;
  for (const std::size_t size : {33, 129, 257, 385, 513, 769, 961}) {
    bench.start_stream({96, 64}, fmt::format("30={:02x}", size >> 5));
    bench.set_alternate(++alternate);
    const ReceivedFrame frame = bench.next_frame();
    const std::size_t payload = size - 1;
    ASSERT_EQ(frame.packets.size(), (9 + 96 * 64 * 3 / 2 + payload - 1) / payload + 1);
    for (std::size_t i = 0; i < frame.packets.size(); ++i) {
      ASSERT_EQ(frame.packets[i].size(), size);
      ASSERT_EQ(frame.packets[i].back(), i == 0 ? 0 : (i - 1) % 255 + 1);
    }
    EXPECT_EQ(frame.flags() & ~1, 0x18);
    Bytes eof(payload);
    eof[8] = frame.flags() | 0x80;
    eof[9] = 11;
    eof[10] = 7;
    EXPECT_TRUE(std::equal(eof.begin(), eof.end(), frame.packets.back().begin()));
    EXPECT_EQ(bench.packet(), Bytes(size));
    const Picture picture = frame.decoded();
    luma.emplace(picture.y.samples().begin(), picture.y.samples().end());
  }
  EXPECT_EQ(luma.size(), 1U);
  EXPECT_THAT(bench.mistakes, IsEmpty());
}

TEST(IsoFifo, PacketNumberAndZeroPacketAreOptions) {
  Workbench bench;
  bench.start_stream({320, 240}, "31=01");
  EXPECT_EQ(bench.next_frame().packets[1].size(), 960U);
  EXPECT_NE(bench.packet().at(8), 0) << "the next SOF should follow at once";
  bench.start_stream({320, 240}, "31=0b");
  bench.next_frame();
  EXPECT_EQ(bench.packet(), Bytes(961));
  EXPECT_NE(bench.packet().at(8), 0);
}

/// The first data packet of a compressed frame that consists of `data`.
Bytes data_packet_of(const Bytes& data, unsigned ence) {
  const Clock clock;
  Events events("", clock);
  RegisterFile registers(plus_model().registers, events);
  registers.set(field::pksz, 1);
  registers.set(field::ence, ence);
  IsoFifo fifo(registers);
  std::array<std::uint8_t, usb::largest_packet(usb::Speed::full)> packet{};
  fifo.begin_frame({.layout = {{8, 8}}, .compressed = true});
  const ByteView rest = fifo.fill(data);
  fifo.send(packet);
  fifo.fill(rest);
  fifo.end_frame();
  fifo.send(packet);
  return {packet.begin(), packet.begin() + 9};
}

TEST(IsoFifo, CanKeepCompressedDataFromLookingLikeAMarker) {
  Bytes data(23 + 9);
  data.back() = 0x08;
  EXPECT_EQ(data_packet_of(data, 1), (Bytes{0, 0, 0, 0, 0, 0, 0, 0, 8}));
  EXPECT_EQ(data_packet_of(data, 0), (Bytes{0, 0, 0, 0, 0, 0, 1, 0, 8}));
}

TEST(SystemControl, EachVideoResetCutsTheFrameAndHoldsTheStream) {
  for (const int bit : {0, 2, 3, 4, 5}) {
    SCOPED_TRACE(bit);
    Workbench bench;
    bench.start_stream({64, 480});
    const Picture whole = bench.next_frame().decoded();
    bench.run(30);
    ASSERT_EQ(bench.chip.last_packet().kind, PacketKind::data);
    bench.write(fmt::format("50={:02x}", 1 << bit));
    EXPECT_THAT(bench.frames_within(200), IsEmpty());
    bench.write("50=00");
    EXPECT_EQ(bench.next_frame().decoded(), whole);
    EXPECT_THAT(bench.mistakes, IsEmpty());
  }
}

TEST(Snapshot, ButtonLatchesUntilReleasedAndCleared) {
  Workbench bench;
  bench.start_stream({64, 64}, "52=00");
  EXPECT_EQ(bench.next_frame().flags() & 0x06, 0);
  bench.chip.set_button(true);
  EXPECT_EQ(bench.next_frame().flags() & 0x06, 0x04);
  bench.write("52=00 52=02 52=00");
  EXPECT_EQ(bench.read(0x52), 0x08);
  bench.chip.set_button(false);
  EXPECT_EQ(bench.read(0x52), 0x08);
  bench.write("52=00 52=02 52=00");
  EXPECT_EQ(bench.read(0x52), 0x00);
  EXPECT_EQ(bench.next_frame().flags() & 0x06, 0);
}

TEST(Snapshot, TakesOneRawFrameByTheShadowRegistersAfterItsWriteAndDelay) {
  for (const bool by_button : {true, false}) {
    Workbench bench;
    bench.start_stream({64, 64}, "78=07 79=03 19=82 1a=0f 1b=03 1c=01 1d=00 1f=00 48=03 49=7f");
    bench.next_frame();
    by_button ? bench.chip.set_button(true) : bench.write("52=04");
    const std::vector<ReceivedFrame> frames = bench.frames_within(340);
    ASSERT_EQ(frames.size(), 5U);
    for (std::size_t i = 0; i < frames.size(); ++i) {
      EXPECT_EQ(frames[i].flags() & 0x46, i == 2 ? 0x06 : 0x44) << i;
    }
    const Picture still = frames[2].decoded();
    EXPECT_EQ(still.size(), (Size{128, 32}));
    EXPECT_TRUE(follows(still.y, [&](int x, int y) { return bench.scene.y.row(y)[2 * x]; }));
    EXPECT_EQ(bench.read_sensor(0x03), 0x7f);
  }
}

}  // namespace
}  // namespace ovcam::emulator::ov511::test
