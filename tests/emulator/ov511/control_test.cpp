// The control pipe: standard requests, registers, system control, SCCB master and PIO.
#include <gmock/gmock.h>

#include "tests/emulator/ov511/workbench.hpp"

namespace ovcam::emulator::ov511::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

TEST(Udc, GivesDescriptorsCutToTheLengthAsked) {
  Workbench bench;
  EXPECT_EQ(bench.request({0x80, 6, 0x0100, 0, 8}), (Bytes{0x12, 1, 0, 1, 0, 0, 0, 8}));
  EXPECT_EQ(bench.request({0x80, 6, 0x0100, 0, 64})->size(), 18U);
  EXPECT_EQ(bench.request({0x80, 6, 0x0200, 0, 999})->size(), 0x89U);
}

TEST(Udc, StallsWhatItDoesNotHave) {
  Workbench bench;
  const std::vector<usb::Setup> refused = {{0x80, 6, 0x0300, 0, 255},  // a string
                                           {0x80, 6, 0x0600, 0, 10},   // the device qualifier
                                           {0x80, 6, 0x0201, 0, 9},    // a second configuration
                                           {0x00, 9, 2},               // likewise
                                           {0x01, 11, 8},              // a ninth alternate
                                           {0x01, 11, 1, 1},           // a second interface
                                           {0x82, 0, 0, 0x82, 2},  // the status of another endpoint
                                           {0x00, 3, 1},           // remote wake-up
                                           {0x82, 12, 0, 0x81, 2},  // SYNCH_FRAME
                                           {0x80, 9, 1},            // the wrong direction
                                           {0x80, 200, 0, 0, 1}};
  for (const usb::Setup& setup : refused) {
    EXPECT_EQ(bench.request(setup), std::nullopt) << +setup.request << " " << setup.value;
  }
}

TEST(Udc, KeepsConfigurationAndAlternateAndNeverHalts) {
  Workbench bench;
  bench.start_stream({64, 64});
  EXPECT_EQ(bench.request({0x80, 8, 0, 0, 1}), Bytes{1});
  EXPECT_EQ(bench.request({0x81, 10, 0, 0, 1}), Bytes{7});
  EXPECT_EQ(bench.request({0x80, 0, 0, 0, 2}), (Bytes{0, 0}));

  bench.control({0x02, 3, 0, 0x81});
  EXPECT_EQ(bench.request({0x82, 0, 0, 0x81, 2}), (Bytes{0, 0}));
  EXPECT_EQ(bench.packet().size(), 961U);
  EXPECT_EQ(bench.last_status, usb::Status::ok);

  bench.control({0x00, 9, 0});
  EXPECT_EQ(bench.request({0x80, 8, 0, 0, 1}), Bytes{0});
  EXPECT_EQ(bench.request({0x01, 11, 7}), std::nullopt);
}

TEST(Udc, TakesRegisterRequestsInTheFormsOfAllKnownDrivers) {
  Workbench bench;
  std::uint8_t value = 0;
  for (const std::uint8_t type : {0x40, 0x20, 0x41, 0x21}) {
    for (const std::uint8_t request : {2, 3}) {
      bench.control({type, request, 0, 0x5e, 1}, {++value});
      EXPECT_EQ(bench.request({static_cast<std::uint8_t>(type | 0x80), request, 0, 0x5e, 1}),
                Bytes{value});
    }
  }
}

TEST(Ov511Registers, HaveTheDefaultsAndWidthsOfTables11To17) {
  struct Row {
    int address, reset, writable;
  };
  // clang-format off
  const std::vector<Row> rows = {
      {0x10, 0x00, 0x03}, {0x11, 0x01, 0x01}, {0x12, 0x27, 0x7f}, {0x13, 0x1d, 0x7f},
      {0x14, 0x01, 0x03}, {0x15, 0x01, 0x03}, {0x16, 0x01, 0x01}, {0x17, 0x00, 0x01},
      {0x18, 0x00, 0x03}, {0x19, 0x00, 0xff}, {0x1a, 0x4f, 0x7f}, {0x1b, 0x1d, 0x7f},
      {0x1c, 0x00, 0x03}, {0x1d, 0x01, 0x03}, {0x1e, 0x01, 0x01}, {0x1f, 0x04, 0x07},
      {0x20, 0x01, 0x01}, {0x21, 0x01, 0x01}, {0x22, 0x01, 0x0f}, {0x23, 0x1a, 0x3f},
      {0x30, 0x08, 0x1f}, {0x31, 0x03, 0x0b}, {0x39, 0x00, 0xff}, {0x41, 0x00, 0xff},
      {0x42, 0x00, 0xff}, {0x43, 0x00, 0xff}, {0x44, 0x00, 0xff}, {0x45, 0x00, 0xff},
      {0x46, 0x00, 0xff}, {0x47, 0x00, 0x1f}, {0x51, 0x00, 0x1f}, {0x54, 0x02, 0x03},
      {0x55, 0x00, 0x01}, {0x5e, 0x00, 0xff}, {0x70, 0x1f, 0x3f}, {0x71, 0x05, 0x3f},
      {0x72, 0x06, 0xff}, {0x73, 0x06, 0xff}, {0x74, 0x14, 0xff}, {0x75, 0x03, 0xff},
      {0x76, 0x04, 0xff}, {0x77, 0x04, 0xff}, {0x78, 0x06, 0x07}, {0x79, 0x00, 0x03}};
  // clang-format on
  Workbench bench;
  for (const Row& row : rows) {
    SCOPED_TRACE(row.address);
    EXPECT_EQ(bench.read(row.address), row.reset);
    bench.write(fmt::format("{:02x}=ff", row.address));
    EXPECT_EQ(bench.read(row.address), row.writable);
    bench.write("50=40 50=00");
    EXPECT_EQ(bench.read(row.address), row.reset);
  }
  EXPECT_EQ(bench.read(0x40), 0x01);
  EXPECT_EQ(bench.read(0x52), 0x01);
}

TEST(Ov511Registers, CustomIdIsReadOnlyAndTablesReadAsTheirEnable) {
  Workbench bench;
  bench.write("5f=99 80=12 bf=34 79=02");
  EXPECT_EQ(bench.read(0x5f), 4);
  EXPECT_EQ(bench.read(0x80), 2);
  EXPECT_EQ(bench.read(0xbf), 2);
}

TEST(Ov511Registers, OddAccessesAreNoticesGivenOnce) {
  Workbench bench;
  bench.write("20=ff 20=ff 5f=00 07=01 3e=08");
  bench.read(0x53);
  bench.request({0xc0, 3, 0, 0x5e, 8});
  bench.chip.attach({});
  bench.chip.select({.configuration = 1});
  bench.set_alternate(1);
  EXPECT_THAT(bench.notices,
              ElementsAre("reserved-bits", "read-only-register", "unknown-register", "self-test",
                          "write-only-register", "long-register-access", "not-configured"));
  EXPECT_THAT(bench.mistakes, IsEmpty());
}

TEST(SystemControl, BlockResetsKeepTheRegistersAndTheSensor) {
  Workbench bench;
  bench.start_up();
  bench.write("5e=77 50=3f 50=00");
  EXPECT_EQ(bench.read(0x5e), 0x77);
  bench.write("50=7f 50=00 53=01 41=42 44=43");
  EXPECT_EQ(bench.read(0x5e), 0);
  EXPECT_EQ(bench.read_sensor(0x11), 0x01);
}

TEST(SystemControl, UsbResetRestoresBothChips) {
  Workbench bench;
  bench.start_stream(vga, "55=01");
  bench.chip.signal(usb::BusSignal::reset);
  EXPECT_EQ(bench.request({0x80, 8, 0, 0, 1}), Bytes{0});
  EXPECT_FALSE(bench.chip.status().led);
  bench.write("53=01 41=42 44=43");
  EXPECT_EQ(bench.read_sensor(0x11), 0x00);
}

TEST(SystemControl, SuspendKeepsTheRegistersAndResumeTheStream) {
  Workbench bench;
  bench.start_stream({64, 64}, "5e=5a");
  const Bytes before = bench.next_frame().bytes;
  bench.chip.signal(usb::BusSignal::suspend);
  EXPECT_EQ(bench.request({0xc0, 3, 0, 0x5e, 1}), std::nullopt);
  EXPECT_THAT(bench.frames_within(200), IsEmpty());
  EXPECT_EQ(bench.chip.status().power_clock_khz, 0);
  bench.chip.signal(usb::BusSignal::resume);
  EXPECT_EQ(bench.read(0x5e), 0x5a);
  EXPECT_EQ(bench.next_frame().bytes, before);
}

TEST(SystemControl, EnSysPowersTheSensor) {
  Workbench bench;
  bench.start_stream({64, 64});
  bench.next_frame();
  bench.write("53=00");
  EXPECT_THAT(bench.frames_within(200), IsEmpty());
  bench.write_sensor("06=10");
  EXPECT_EQ(bench.read(0x40), 0x03);
  bench.write("53=01");
  EXPECT_EQ(bench.read_sensor(0x11), 0x01);
  EXPECT_EQ(bench.frames_within(200).size(), 3U);
}

TEST(SystemControl, CameraClockDivisorSlowsTheFrames) {
  Workbench bench;
  bench.start_stream({64, 64}, "51=02");
  const int first = bench.next_frame().sof_time;
  EXPECT_NEAR(bench.next_frame().sof_time - first, 200, 1);
}

TEST(SystemControl, OnlyThePlusHasLedAndPowerClock) {
  Workbench plus;
  plus.write("53=01 55=01");
  EXPECT_TRUE(plus.chip.status().led);
  for (const auto& [setting, khz] :
       {std::pair{"54=00", 24}, {"54=01", 48}, {"54=02", 96}, {"54=03", 192}}) {
    plus.write(setting);
    EXPECT_EQ(plus.chip.status().power_clock_khz, khz);
  }
  Workbench older(flat_picture(1), original_model());
  older.write("53=01 55=01 54=01");
  EXPECT_FALSE(older.chip.status().led);
  EXPECT_EQ(older.chip.status().power_clock_khz, 0);
}

TEST(SccbMaster, WritesAndReadsWhileTheVideoPathIsHeld) {
  Workbench bench;
  bench.write("53=01 50=3d 41=42 44=43");
  bench.write_sensor("06=5c");
  EXPECT_EQ(bench.read_sensor(0x06), 0x5c);
  EXPECT_EQ(bench.read_sensor(0x1c), 0x7f);
  EXPECT_EQ(bench.read_sensor(0x1d), 0xa2);
  EXPECT_EQ(bench.read(0x40), 0x01);
  bench.write("41=c0");
  bench.write_sensor("06=00");
  EXPECT_EQ(bench.read(0x40), 0x03);
}

int polls_until_idle(Workbench& bench) {
  int polls = 1;
  while ((bench.read(0x40) & 1) == 0 && polls < 1000) {
    ++polls;
  }
  return polls;
}

TEST(SccbMaster, PrescalerSetsHowLongACycleTakes) {
  Workbench bench;
  // 28 clocks at 93.5 kHz / 256 are 76.7 ms, and the 19 of a 2-phase cycle 52.02 ms.
  bench.write("53=01 41=42 46=ff 42=06 40=01");
  EXPECT_EQ(polls_until_idle(bench), 77);
  bench.write("40=03");
  EXPECT_EQ(polls_until_idle(bench), 53);
}

TEST(SccbMaster, AbortAndResetEndACycleBeforeItsData) {
  for (const char* stop : {"40=10", "50=02 50=00"}) {
    Workbench bench;
    bench.write("53=01 41=42 44=43 46=40 42=06 45=11 40=01");
    bench.run(15);
    bench.write(stop);
    EXPECT_EQ(bench.read(0x40) & 1, 1);
    bench.write("46=00");
    EXPECT_EQ(bench.read_sensor(0x06), 0x80);
  }
}

TEST(SccbMaster, EnabortEndsAnUnansweredCycleAfterItsFirstPhase) {
  Workbench bench;
  bench.write("53=01 41=c0 46=ff 40=11");
  EXPECT_EQ(polls_until_idle(bench), 28);
  EXPECT_EQ(bench.read(0x40), 0x03);
}

TEST(SccbMaster, TimerFlagsACycleThatOutlastsIt) {
  Workbench bench;
  bench.write("53=01 41=42 42=06 47=14 40=01");
  EXPECT_EQ(bench.read(0x40), 0x05);
  bench.write("43=06 40=03");
  EXPECT_EQ(bench.read(0x40), 0x01);
  bench.board.bus.wire.connect([](sccb::WireState& wire) { wire.timeout = true; });
  bench.write("40=03");
  EXPECT_EQ(bench.read(0x40), 0x07);
}

TEST(Pio, WritesAndReadsTheAttachedMemory) {
  Workbench bench;
  bench.write("39=a1 38=c5 38=00 39=b2 38=ff 38=00");
  bench.write("39=00 38=45");  // without ENPIO there is no cycle
  bench.write("38=85");
  EXPECT_EQ(bench.read(0x39), 0xa1);
  bench.write("38=bf");
  EXPECT_EQ(bench.read(0x39), 0xb2);
}

}  // namespace
}  // namespace ovcam::emulator::ov511::test
