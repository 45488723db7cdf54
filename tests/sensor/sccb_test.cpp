// Real sensors on the bus (SCCB specification, 3.2; OV7610 datasheet, 7.1).
#include <memory>

#include "tests/sensor/bench.hpp"

namespace ovcam::emulator::sensor {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// SIO_D at each rise of SIO_C, with S for a start and P for a stop.
class WireTap {
 public:
  explicit WireTap(Events& events) {
    events.listen({EventKind::wires}, [this](const Event& event) {
      const auto now = sccb::Levels::of(event);
      if (now.sio_c && !clock_) {
        text += now.sio_d ? '1' : '0';
      } else if (now.sio_c && now.sio_d) {
        text.back() = 'P';  // the rise before a stop carries no bit
      } else if (now.sio_c) {
        text += 'S';
      }
      clock_ = now.sio_c;
    });
  }
  std::string text;

 private:
  bool clock_ = true;
};

TEST(SensorSccb, TheThreeCyclesBitByBit) {
  Bench bench;
  WireTap tap(bench.events);
  bench.cycle({0x42, 0x06, 0xa5});
  EXPECT_EQ(std::exchange(tap.text, ""),
            std::string("S") + "010000100" + "000001100" + "101001010P");
  bench.cycle({0x42, 0x1d});
  EXPECT_EQ(std::exchange(tap.text, ""), std::string("S") + "010000100" + "000111010P");
  bench.read_cycle(0x42);
  EXPECT_EQ(std::exchange(tap.text, ""), std::string("S") + "010000110" + "101000101P");
  bench.cycle({0x44, 0x1d});
  EXPECT_EQ(tap.text, std::string("S") + "010001001" + "000111011P");
}

TEST(SensorSccb, EightSensorsShareABus) {
  constexpr std::array<std::uint8_t, 8> ids = {0x42, 0x46, 0x4a, 0x4e, 0x52, 0x56, 0x5a, 0x5e};
  Bench bench("ov7610", {.chip_select = 0});
  std::vector<std::unique_ptr<Sensor>> others;
  for (int pins = 1; pins < 8; ++pins) {
    others.push_back(std::make_unique<Sensor>(bench.sensor.model(), Options{.chip_select = pins},
                                              bench.view, bench.events));
    bench.bus.connect(*others.back());
  }
  for (int id = 0; id < 256; id += 2) {
    const auto byte = static_cast<std::uint8_t>(id);
    EXPECT_EQ(bench.cycle({byte, 0x06, byte}), std::ranges::count(ids, id) == 1) << id;
  }
  for (const std::uint8_t id : ids) {
    EXPECT_EQ(bench.read_cycle(id), id);
  }
  EXPECT_EQ(bench.read_cycle(0x60), 0xff);
}

TEST(SensorSccb, ResetValuesAreTheDatasheets) {
  Bench bench;
  bench.write({{0x06, 0x11}, {0x28, 0x20}, {0x12, 0x80}});
  // clang-format off
  for (const auto [address, value] : Writes{
           {0x00, 0x00}, {0x01, 0x80}, {0x02, 0x80}, {0x03, 0x80}, {0x05, 0x00}, {0x06, 0x80},
           {0x07, 0x80}, {0x0c, 0x20}, {0x0d, 0x20}, {0x0e, 0x8c}, {0x0f, 0x05}, {0x10, 0x7f},
           {0x11, 0x00}, {0x12, 0x24}, {0x13, 0x01}, {0x14, 0x00}, {0x15, 0x00}, {0x16, 0x03},
           {0x17, 0x38}, {0x18, 0x03}, {0x19, 0x05}, {0x1a, 0xf4}, {0x1b, 0x34}, {0x1e, 0xc4},
           {0x21, 0x80}, {0x24, 0x18}, {0x25, 0x3f}, {0x26, 0x80}, {0x27, 0x80}, {0x28, 0x00},
           {0x2c, 0x88}, {0x2f, 0x50}, {0x32, 0xdc}, {0x34, 0x69}, {0x35, 0x54}, {0x38, 0x81}}) {
    EXPECT_EQ(bench.read(address), value) << +address;
  }
  // clang-format on
}

TEST(SensorSccb, IdentityIsReadOnlyAndReservedBitsAreNotices) {
  Bench bench;
  bench.write({{0x1c, 0x00}, {0x29, 0x00}, {0x14, 0x80}});
  EXPECT_EQ(bench.read(0x1c), 0x7f);
  EXPECT_EQ(bench.read(0x29), 0x03);
  EXPECT_THAT(bench.notices, testing::IsSupersetOf({"read-only-register", "reserved-bits"}));
  EXPECT_THAT(bench.mistakes, IsEmpty());
}

TEST(SensorSccb, AMultiByteCycleWalksTheRegisters) {
  Bench bench;
  bench.cycle({0x42, 0x17, 0x40, 0x80, 0x10});
  EXPECT_EQ(bench.read(0x19), 0x10);
  bench.cycle({0x42, 0x17});
  bench.bus.start(test_bit_period);
  bench.bus.write(0x43);
  EXPECT_EQ(bench.bus.read(), 0x40);
  EXPECT_EQ(bench.bus.read(), 0x80);
  bench.bus.stop();
  EXPECT_THAT(bench.mistakes, IsEmpty());

  EXPECT_NE(bench.read_cycle(0x42), 0x40);
  EXPECT_THAT(bench.mistakes, ElementsAre("read-after-multi-byte"));
}

TEST(SensorSccb, AReadNeedsASubAddressSinceTheLastReset) {
  Bench bench;
  bench.write({{0x06, 0x33}});
  EXPECT_EQ(bench.read_cycle(0x42), 0x33);
  EXPECT_THAT(bench.mistakes, IsEmpty());
  bench.write({{0x12, 0x80}});
  bench.read_cycle(0x42);
  EXPECT_THAT(bench.mistakes, ElementsAre("read-without-sub-address"));
  EXPECT_THAT(bench.last_message, HasSubstr("2-phase write"));
}

TEST(SensorSccb, DontCareStatusRecordsAMissedNinthBit) {
  Bench bench;
  EXPECT_EQ(bench.read(0xff), 0x55);
  bench.bus.start(test_bit_period);
  bench.bus.write(0x42);
  bench.bus.write(0x06);
  bench.bus.break_off(0x11, 5);
  EXPECT_EQ(bench.read(0xff), 0x54);
  EXPECT_EQ(bench.read(0x06), 0x80);
  bench.write({{0xff, 0x55}});
  EXPECT_EQ(bench.read(0xff), 0x55);
}

TEST(SensorSccb, PoweredDownItKeepsItsRegistersAndIsSilent) {
  Bench bench;
  bench.write({{0x06, 0x33}});
  bench.sensor.set_power_down(true);
  EXPECT_FALSE(bench.cycle({0x42, 0x06, 0x44}));
  const FieldTiming timing = bench.next_field();
  EXPECT_FALSE(timing.vsync);
  EXPECT_EQ(timing.window, Size{});
  bench.sensor.set_power_down(false);
  EXPECT_EQ(bench.read(0x06), 0x33);
  bench.sensor.reset();
  EXPECT_EQ(bench.read(0x06), 0x80);
}

}  // namespace
}  // namespace ovcam::emulator::sensor
