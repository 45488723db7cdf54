#include <set>

#include <gmock/gmock.h>

#include "emulator/ov511/rules.hpp"
#include "support/random.hpp"
#include "tests/emulator/ov511/workbench.hpp"

namespace ovcam::emulator::ov511::test {
namespace {

constexpr Size small{64, 64};

struct WrongDriver {
  std::string_view rule;
  /// A part of the fix that the message must name.
  std::string_view fix;
  /// Runs after a correct start of the stream, before any packet.
  std::function<void(Workbench&)> steps;
  /// Whether frames still come afterwards.
  bool streams = true;
};

auto writes(std::string_view settings) {
  return [settings](Workbench& bench) { bench.write(settings); };
}

const std::vector<WrongDriver>& wrong_drivers() {
  static const std::vector<WrongDriver> drivers = {
      {"packet-size-mismatch", "write 0x1e", writes("30=10")},
      {"packet-size-mismatch", "write 0x10", [](Workbench& b) { b.set_alternate(5); }, false},
      {"stream-without-bandwidth", "SET_INTERFACE", [](Workbench& b) { b.set_alternate(0); },
       false},
      {"stream-without-en-sys", "0x53", writes("53=00"), false},
      {"stream-under-reset", "write 0 to RST", writes("50=3d"), false},
      {"format-change-without-reset", "PXCNT",
       [](Workbench& b) {
         b.next_frame();
         b.write("12=03");
       }},
      {"window-too-narrow", "widen", writes("12=29 14=01"), false},
      {"picture-too-large", "4:2:0", writes("12=4f 13=3b 18=00"), false},
      {"compressing-raw-rgb", "CE_EN",
       [](Workbench& b) {
         b.write_sensor("12=2c");
         b.write("78=07");
       }},
      {"tables-not-loaded", "0x80 to 0x9f", writes("50=40 50=00 53=01 30=1e 78=07 79=01 80=00")},
      {"uv-bus-floating", "M400", [](Workbench& b) { b.write_sensor("13=21"); }},
      {"pio-during-video", "ENPIO", writes("38=80")},
      {"sccb-launch-while-busy", "IDLE", writes("46=ff 43=06 40=03 40=03")},
      {"sccb-launch-under-reset", "bit 1", writes("50=02 40=03")},
      {"sccb-without-en-sys", "EN_SYS", writes("53=00 40=03 53=01")},
      {"sccb-wrong-direction", "SRA", writes("44=42 40=05")},
      {"sccb-data-read-early", "IDLE",
       [](Workbench& b) {
         b.write("43=06 40=03 46=ff 40=05");
         b.read(0x45);
       }},
      {"bad-vendor-request", "request 2", [](Workbench& b) { b.control({0x40, 1, 0, 9, 1}, {0}); }},
      {"transfer-while-suspended", "resume",
       [](Workbench& b) { b.chip.signal(usb::BusSignal::suspend); }, false},
  };
  return drivers;
}

TEST(Ov511Mistakes, EachIsReportedOnceWithItsFixAndItsEffect) {
  std::set<std::string_view> covered;
  for (const WrongDriver& driver : wrong_drivers()) {
    SCOPED_TRACE(driver.rule);
    Workbench bench;
    bench.start_stream(small);
    driver.steps(bench);
    EXPECT_EQ(!bench.frames_within(300).empty(), driver.streams);
    EXPECT_THAT(bench.mistakes, testing::ElementsAre(driver.rule));
    EXPECT_THAT(bench.last_message, testing::HasSubstr(std::string(driver.fix)));
    covered.insert(driver.rule);
  }
  for (const Rule* rule : rule::all) {
    EXPECT_TRUE(rule->kind == EventKind::notice || covered.contains(rule->name)) << rule->name;
  }
}

TEST(Ov511Mistakes, APacketNumberNeedsAnOddAlternateOfTheOlderChip) {
  Workbench bench(flat_picture(9), original_model());
  bench.start_stream(small, "30=1f");
  bench.set_alternate(0);
  bench.packet();
  EXPECT_EQ(bench.last_status, usb::Status::babble);
  EXPECT_THAT(bench.last_message, testing::HasSubstr("ENPKNO"));
  bench.write("31=01");
  EXPECT_EQ(bench.packet().size(), 992U);
}

TEST(Ov511Mistakes, AShortStreamThatNeverStartsIsJudgedAtItsEnd) {
  Workbench bench;
  bench.start_stream(small);
  bench.write("50=08");
  bench.run(32);
  EXPECT_THAT(bench.mistakes, testing::IsEmpty());
  bench.chip.detach();
  EXPECT_THAT(bench.mistakes, testing::ElementsAre("stream-under-reset"));
}

TEST(Ov511Mistakes, TransfersMayBeQueuedBeforeTheStartAndOutliveTheStop) {
  Workbench bench;
  bench.start_stream(small);
  bench.write("50=3d");
  bench.run(96);
  bench.write("50=00");
  bench.next_frame();
  bench.write("12=03 50=08 50=00");
  EXPECT_EQ(bench.next_frame().decoded().size().width, 32);
  bench.write("50=3d");
  bench.run(1000);
  bench.set_alternate(0);
  EXPECT_THAT(bench.mistakes, testing::IsEmpty());
}

void disturb(Workbench& bench, Random& random) {
  const std::vector<Register>& known = bench.chip.registers().map().registers;
  const std::uint8_t value = random.byte() >> random.below(8);
  switch (random.below(12)) {
    case 0:
      bench.write(fmt::format("{:02x}={:02x}", random.byte(), value));
      break;
    case 1:
      bench.set_alternate(static_cast<int>(random.below(9)));
      break;
    case 2:
      bench.chip.set_button(value % 2 == 0);
      break;
    case 3:
      bench.request({random.byte(), value, random.byte(), random.byte(), value});
      break;
    case 4:
    case 5:
    case 6:
      bench.write_sensor(fmt::format("{:02x}={:02x}", random.below(0x3a), value));
      break;
    default:
      bench.write(fmt::format("{:02x}={:02x}", known[random.below(known.size())].address, value));
  }
}

TEST(Ov511Property, SurvivesRandomRegistersWhileStreamingAndRecoversByReset) {
  Workbench bench;
  bench.start_stream(small);
  const Picture expected = bench.next_frame().decoded();
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    bench.write(seed % 2 == 0 ? "78=07 79=03" : "20=00");
    for (int step = 0; step < 40; ++step) {
      disturb(bench, random);
      for (std::uint32_t left = random.below(24); left > 0; --left) {
        const std::size_t length = bench.packet().size();
        ASSERT_TRUE(length <= 961 && length % 32 <= 1) << length;
      }
    }
    bench.chip.set_button(false);
    bench.chip.signal(usb::BusSignal::reset);
    bench.control({0x00, 9, 1});
    bench.start_stream(small);
    ASSERT_EQ(bench.next_frame().decoded(), expected);
  }
  EXPECT_GT(bench.chip.status().frames_sent, 100);
}

}  // namespace
}  // namespace ovcam::emulator::ov511::test
