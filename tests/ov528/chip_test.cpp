// The chip behind the firmware: its registers, the sensors, the button and the sensor's faults.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "emulator/sensor/models.hpp"
#include "picture/color.hpp"
#include "picture/stamp.hpp"
#include "tests/ov528/desk.hpp"

namespace ovcam::ov528_test {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view get_preview = "aa 04 02 00 00 00";

std::string with_fault(std::string_view keys, std::string_view scene = "color-bars") {
  return fmt::format("scene: {}\ntimeline: [{{at: attach, fault: {}}}]", scene, keys);
}

Rgb bar(const Picture& picture, int number) {
  const int x = (2 * number + 1) * picture.y.width() / 16;
  const int y = picture.y.height() / 2;
  return to_rgb(Yuv{picture.y.row(y)[x], picture.u.row(y)[x], picture.v.row(y)[x]});
}

TEST(Registers, InitialSetsTheSizeAndTheColour) {
  Desk desk("dialect: ucam");
  desk.handshake();
  for (const auto& [parameters, expected] : {std::pair{"01 03 00", "28 1e 40 80 80 80 00 00 00"},
                                             {"02 05 00", "50 3c 21 80 80 80 00 00 00"},
                                             {"03 07 00", "a0 78 02 80 80 80 00 00 00"},
                                             {"04 01 00", "14 0f 50 80 80 80 00 00 00"},
                                             {"05 03 00", "28 1e 54 80 80 80 00 00 00"},
                                             {"06 03 00", "28 1e 58 80 80 80 00 00 00"},
                                             {"07 00 03", "28 20 18 40 00 44 44 13 13"},
                                             {"07 00 01", "14 10 18 20 00 22 22 13 13"}}) {
    desk.say(fmt::format("aa 01 00 {}", parameters));
    Bytes values;
    for (const std::uint8_t address : from_hex("03 04 10 95 96 97 98 99 9a")) {
      values.push_back(desk.bridge_register(address));
    }
    EXPECT_EQ(to_hex(values), expected) << parameters;
  }
}

TEST(Registers, AJpegLeavesItsBlocksAndLength) {
  for (const auto& [dialect, blocks] : {std::pair{"c328", 7200}, {"grove", 9600}}) {
    Desk desk(fmt::format("dialect: {}", dialect));
    const std::size_t length = desk.handshake().announce(5);
    EXPECT_EQ(desk.bridge_register(0x8e) << 8 | desk.bridge_register(0x8f), blocks);
    EXPECT_EQ(4 * (desk.bridge_register(0x89) << 8 | desk.bridge_register(0x8a)), length);
    EXPECT_EQ(desk.bridge_register(0x08), 0xbe);
    EXPECT_EQ(to_hex(desk.package(0)).substr(12, 17),
              blocks == 7200 ? "ff d8 ff e0 00 11" : "ff d8 ff db 00 43");
  }
}

TEST(Registers, ThePictureAndTheLineObeyThem) {
  const auto stuck = [](std::string_view which) {
    return with_fault(fmt::format("stuck-register, register: {}", which));
  };
  Desk no_red("", stuck("C1, value: 0"));
  no_red.handshake().say("aa 01 00 06 03 00");
  EXPECT_NEAR(bar(no_red.fetch(2), 5).r, 57, 8);
  EXPECT_NEAR(bar(Desk("", stuck("HSB, value: 161")).handshake().fetch(2), 0).r, 169, 2);
  EXPECT_EQ(Desk("", stuck("HPL, value: 16")).handshake().fetch(5).size(), (Size{64, 480}));
  EXPECT_GT(Desk("", stuck("JPQTW, value: 1")).handshake().announce(5),
            Desk().handshake().announce(5));
  EXPECT_EQ(Desk("", stuck("PLC, value: 2")).handshake().say(get_preview), "aa 0f 00 cc 0f 00");
  EXPECT_EQ(Desk("", stuck("GPIO1D, value: 2")).handshake().say(get_preview), "aa 0f 00 cc 0c 00");
  EXPECT_EQ(Desk("", stuck("SBC, value: 0x18")).say(sync_command), "");
  EXPECT_EQ(Desk("", stuck("SBC, value: 0x0f")).say("55 f2 ff ff ff ff").substr(0, 8), "55 f1 f2");
  EXPECT_EQ(Desk("", stuck("SBC, value: 0x3f")).say("55 b0 00 00 00 00").substr(0, 8), "55 70 b0");
}

TEST(Jpeg, ABusySceneGetsALowerQualityAndStaysUnder64K) {
  Desk desk("dialect: ucam2", "scene: noise\ntimeline: [{at: {frame: 2}, scene: color-bars}]");
  EXPECT_LT(desk.handshake().announce(5), 0xf0f0);
  EXPECT_EQ(desk.fetch(5).size(), (Size{640, 480}));
  EXPECT_EQ(desk.announce(5), Desk("dialect: ucam2").handshake().announce(5));
}

TEST(Sensors, EachGivesTrueBarsAndTheFirmwareBreaksNoRule) {
  for (const emulator::sensor::Model& model : emulator::sensor::models()) {
    Desk desk(fmt::format("dialect: ucam, sensor: {}", model.name));
    desk.handshake();
    for (const auto* format : {"07 00 05", "07 00 01", "06 01 00", "06 03 00", "06 0b 00"}) {
      desk.say(fmt::format("aa 01 00 {}", format));
      const Rgb cyan = bar(desk.fetch(format[1] == '7' ? 5 : 2), 2);
      EXPECT_NEAR(cyan.r, model.color ? 0 : 134, 20) << model.name << format;
      EXPECT_NEAR(cyan.b, model.color ? 191 : 134, 20) << model.name << format;
    }
    EXPECT_EQ(desk.reports, std::vector<std::string>{}) << model.name;
  }
}

TEST(Sensors, ACifSensorCannotGiveVga) {
  EXPECT_EQ(Desk("sensor: ov6620").handshake().say("aa 01 00 07 00 07"), "aa 0f 00 cc 02 00");
}

TEST(Sensors, TheStampCountsPictures) {
  Desk desk("", "scene: {source: color-bars, stamp: true}");
  desk.handshake().say("aa 01 00 07 00 05");
  for (std::uint32_t number = 0; number < 3; ++number) {
    desk.say("aa 05 00 00 00 00");
    const StampReading stamp = read_stamp(desk.fetch(number == 1 ? 1 : 5).y);
    EXPECT_EQ(stamp.state, StampReading::State::whole);
    EXPECT_EQ(stamp.number, number);
  }
}

TEST(Sensors, LightRemovesTheBandsOfItsMains) {
  for (const int mains : {50, 60}) {
    const auto banding = [mains](std::string_view light) {
      Desk desk("",
                fmt::format("scene: color-bars\ntimeline: [{{at: attach, light: {{flicker: {}}}}}]",
                            mains));
      desk.handshake().say(light);
      const Plane luma = desk.fetch(2).y;
      int swing = 0;
      for (int y = 0; y < luma.height(); ++y) {
        swing = std::max(swing, std::abs(luma.row(y)[10] - luma.row(0)[10]));
      }
      return swing;
    };
    EXPECT_GT(banding(""), 5);
    EXPECT_LE(banding(mains == 50 ? "aa 13 00 00 00 00" : "aa 13 01 00 00 00"), 1);
  }
}

TEST(Sensors, TheUcam3sLevelsActAndComeBack) {
  for (const std::string sensor : {"ov7610", "ov7620", "ov6620"}) {
    Desk desk("dialect: ucam3, sensor: " + sensor, "scene: {source: solid, color: '#505050'}");
    desk.handshake();
    const auto grey = [&desk](const std::array<int, 3>& levels) {
      desk.say(fmt::format("aa 14 0{} 0{} 0{} 00", levels[0], levels[1], levels[2]));
      desk.fetch(2);  // the loops settle meanwhile
      return int{desk.fetch(2).y.row(0)[0]};
    };
    for (std::size_t which = 0; which < 3; ++which) {
      std::array levels = {2, 2, 2};
      int before = -1;
      for (levels.at(which) = 0; levels.at(which) <= 4; ++levels.at(which)) {
        const int level = grey(levels);
        EXPECT_GT(level, std::exchange(before, level)) << sensor << which;
      }
      EXPECT_NEAR(grey({2, 2, 2}), 80, 2) << sensor << which;
    }
    EXPECT_EQ(desk.reports, std::vector<std::string>{});
    EXPECT_EQ(desk.say("aa 14 02 05 02 00"), "aa 0f 00 cc 0b 00");
  }
}

TEST(Button, APressStoresASnapshotAndABounceDoesNot) {
  Desk desk("", R"(
scene: {source: solid, color: white}
timeline:
  - {at: 1s, button: press, for: 2ms}
  - {at: 1003ms, scene: {source: solid, color: black}}
  - {at: 1005ms, button: press, for: 1s}
  - {at: 3s, button: press})");
  desk.handshake().wait(1500ms);
  EXPECT_EQ(desk.bridge_register(0x09), 0x80);
  EXPECT_TRUE(desk.read().empty());
  EXPECT_GT(desk.fetch(1).y.row(0)[0], 250);
  desk.wait(2s);
  EXPECT_LT(desk.fetch(1).y.row(0)[0], 5);
}

TEST(SensorFaults, ASensorThatFailsIsRefusedUntilItRecovers) {
  for (const std::string fault : {"sccb-nack", "sccb-busy", "sccb-timeout", "sccb-stale-data",
                                  "sensor-missing", "sensor-wrong-id", "vsync-lost"}) {
    Desk desk("", with_fault(fault));
    desk.handshake();
    EXPECT_EQ(desk.say(get_preview),
              fault == "vsync-lost" ? "aa 0f 00 cc 0f 00" : "aa 0f 00 cc 0c 00")
        << fault;
    desk.camera->apply({}, scenario::Clear{});
    EXPECT_NEAR(bar(desk.fetch(2), 0).g, 191, 2) << fault;
    EXPECT_EQ(desk.camera->status().tally.driver_mistakes, 0) << fault;
  }
}

TEST(SensorFaults, TheFirmwareTriesACycleAgain) {
  Desk desk("", with_fault("sccb-nack, count: 2"));
  EXPECT_EQ(desk.handshake().sensor_register(0x13), 0x21);
}

TEST(SensorFaults, ThePicturesShowThem) {
  Desk frozen("", with_fault("sensor-frozen", "bouncing-ball"));
  const Picture first = frozen.handshake().fetch(2);
  EXPECT_EQ(frozen.fetch(2), first);
  EXPECT_NE(Desk("", with_fault("dead-pixels")).handshake().fetch(2), Desk().handshake().fetch(2));
}

TEST(SensorFaults, ABrownOutLosesEverythingWithoutBlamingTheHost) {
  Desk desk("", "timeline: [{at: {frame: 1}, fault: brown-out}]");
  desk.handshake().say("aa 01 00 03 01 00");
  EXPECT_EQ(desk.announce(2), 80 * 60);
  EXPECT_EQ(desk.say(get_preview), "");
  EXPECT_EQ(desk.handshake().announce(2), 160 * 120);
  EXPECT_EQ(desk.reports, std::vector<std::string>{"command-while-asleep"});
}

}  // namespace
}  // namespace ovcam::ov528_test
