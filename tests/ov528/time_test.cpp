// Rates, pacing, the scenario's time, and hosts that do not read.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "protocol/serial/transmitter.hpp"
#include "support/random.hpp"
#include "tests/ov528/desk.hpp"

namespace ovcam::ov528_test {
namespace {

using namespace std::chrono_literals;

int camera_baud(Desk& desk) {
  return 3'686'400 / (desk.bridge_register(0x0d) + 1) / (desk.bridge_register(0x0e) + 1);
}

double previews_per_second(Desk& desk) {
  constexpr int count = 10;
  for (int index = 0; index < 4; ++index) {
    desk.announce(2);
  }
  const serial::Duration start = desk.camera->status().time;
  for (int index = 0; index < count; ++index) {
    desk.announce(2);
    desk.say("aa 0e 0a 00 00 00");
  }
  return count / std::chrono::duration<double>(desk.camera->status().time - start).count();
}

TEST(Baud, IsTakenFromSyncAsTheC328sDividers) {
  for (const auto& [rate, divider] : {std::pair{7200, 0xff},
                                      {9600, 0xbf},
                                      {14400, 0x7f},
                                      {19200, 0x5f},
                                      {28800, 0x3f},
                                      {38400, 0x2f},
                                      {57600, 0x1f},
                                      {115200, 0x0f}}) {
    Desk desk;
    desk.baud = rate;
    EXPECT_EQ(desk.handshake().bridge_register(0x0d), divider);
    EXPECT_EQ(desk.bridge_register(0x0e), 1);
    EXPECT_TRUE(desk.reports.empty());
  }
}

TEST(Baud, AnyRateIsAcceptedWithANotice) {
  for (const int rate : {50, 300, 2400, 250'000, 1'000'000, 4'000'000}) {
    Desk desk;
    desk.baud = rate;
    desk.handshake().announce(5);
    EXPECT_NEAR(camera_baud(desk), rate, rate * 0.13);
    EXPECT_EQ(desk.reports, std::vector<std::string>{"unusual-rate"});
  }
}

TEST(Baud, TheAckLeavesAtTheOldRateAndAHostThatStaysThereIsTold) {
  Desk desk;
  desk.baud = 9600;
  const serial::Duration before = desk.handshake().camera->status().time;
  desk.say("aa 07 01 01 00 00");
  EXPECT_NEAR((desk.camera->status().time - before) / 1us, 12 * 10 * 1e6 / 9600, 2);
  EXPECT_EQ(camera_baud(desk), 921'600);
  desk.baud = 921'600;
  desk.announce(5);
  EXPECT_TRUE(desk.reports.empty());
  desk.baud = 9600;
  desk.announce(5);
  EXPECT_EQ(desk.reports, std::vector<std::string>{"baud-mismatch"});
}

TEST(Baud, OnTcpItLastsUntilTheNextHost) {
  Desk desk("", "", {.rate = 57'600, .paced = false});
  EXPECT_EQ(camera_baud(desk.handshake()), 57'600);
  desk.say("aa 07 00 00 00 00");
  EXPECT_EQ(camera_baud(desk.handshake()), 3'686'400);
  desk.device().hang_up(desk.now);
  EXPECT_EQ(camera_baud(desk.handshake()), 57'600);
}

TEST(Baud, AStrictCameraHearsOnlyItsOwnUntilAFullReset) {
  Desk desk("dialect: ucam3", "timeline: [{at: attach, fault: rate-locked}]");
  desk.baud = 38'400;
  EXPECT_EQ(desk.say(sync_command), "");
  desk.baud = 56'000;
  desk.handshake().baud = 9600;
  EXPECT_EQ(desk.say(sync_command), "");
  desk.baud = 56'000;
  desk.say("aa 08 00 00 00 00");
  desk.baud = 9600;
  EXPECT_NO_THROW(desk.handshake());
}

// The datasheet's 0.75 to 6 frames a second count 8 bits a byte. RS-232 takes 10.
TEST(PreviewRate, OnRs232) {
  for (const auto& [divider, rate] :
       {std::pair{"0f", 0.6}, {"0b", 0.8}, {"03", 2.4}, {"01", 4.8}}) {
    Desk desk;
    desk.handshake().say(fmt::format("aa 07 {} 01 00 00", divider));
    desk.say("aa 01 00 03 03 00");
    EXPECT_NEAR(previews_per_second(desk), rate, rate / 100);
  }
}

TEST(PreviewRate, OnTheFourWireBus) {
  Desk desk("", "", {.bus = serial::Bus::four_wire, .rate = 2'000'000, .paced = false});
  desk.handshake().say("aa 01 00 02 05 00");
  EXPECT_NEAR(previews_per_second(desk), 6.5, 0.05);
  desk.say("aa 01 00 01 01 00");
  EXPECT_NEAR(previews_per_second(desk), 30, 0.3) << "the sensor's own rate";
}

TEST(Pacing, TheAckComesAtOnceDataAfterTheShutterAndBytesAtTheRate) {
  Desk desk("", "", {});
  desk.say(sync_command);
  desk.wait(1s);
  EXPECT_EQ(desk.say("aa 05 01 00 00 00"), "aa 0e 05 cc 00 00");
  desk.wait(1ms);
  EXPECT_EQ(desk.say("aa 04 01 00 00 00"), "aa 0e 04 cc 00 00");
  desk.wait(149ms);
  EXPECT_TRUE(desk.read().empty());
  desk.wait(1002ms);
  EXPECT_NEAR(desk.read().size(), 11'520, 50);
  desk.wait(1s);
  EXPECT_FALSE(desk.read().empty());
  EXPECT_EQ(desk.device().transmit(desk.now, nullptr).deadline, never) << "an idle camera sleeps";
  EXPECT_NEAR(desk.camera->status().time / 1ms, 3152, 6);
}

TEST(Pacing, SkippedFramesDelayOnlyData) {
  Desk desk("", "", {});
  desk.say(sync_command);
  desk.wait(1s);
  desk.write(from_hex("aa 05 00 2c 01 00 aa 04 01 00 00 00"));
  desk.wait(10s);
  EXPECT_EQ(desk.read().size(), 12);
  desk.wait(70ms);
  EXPECT_EQ(desk.read().size(), 6);
}

TEST(Pacing, OnlySyncAndAnUrgentResetCutARawPictureShort) {
  for (const auto& [command, length] : {std::pair{sync_command, 12},
                                        {"aa 08 01 00 00 ff", 6},
                                        {"aa 08 01 00 00 00", 12 + 19'200 + 6}}) {
    Desk desk("", "", {});
    desk.say(sync_command);
    desk.write(from_hex("aa 04 02 00 00 00"));
    desk.write(from_hex(command));
    desk.wait(1min);
    EXPECT_EQ(desk.read().size(), length) << command;
  }
}

TEST(ScenarioTime, IsWallTimeFromTheFirstByteOnEitherClock) {
  for (const bool paced : {false, true}) {
    Desk desk("",
              "timeline: [{at: 1s, fault: initial-refused, for: 1s}, "
              "{at: 3s, fault: initial-refused, for: 1s}]",
              {.paced = paced});
    desk.wait(1h);
    desk.say(sync_command);
    std::string replies;
    for (const auto pause : {990ms, 20ms, 980ms, 20ms, 2000ms}) {
      desk.now += pause;
      replies += desk.say("aa 01 00 07 00 07").substr(3, 3);
    }
    EXPECT_EQ(replies, "0e 0f 0f 0e 0e ");
  }
}

TEST(ScenarioTime, OnTheFastClockPausesChangeNoPicture) {
  const auto take = [](serial::Duration pause) {
    Desk desk("optics: realistic", "scene: bouncing-ball");
    desk.handshake().fetch(2);
    desk.wait(pause);
    return desk.fetch(2);
  };
  EXPECT_EQ(take(0s), take(7s));
}

TEST(ScenarioTime, AFrameTriggerCountsPicturesSent) {
  Desk desk("",
            "scene: {source: solid, color: black}\n"
            "timeline: [{at: {frame: 2}, scene: {source: solid, color: white}}]");
  desk.handshake();
  std::vector<bool> white;
  for (const int type : {2, 2, 1}) {
    desk.say("aa 05 01 00 00 00");
    white.push_back(desk.fetch(type).y.row(0)[0] > 250);
  }
  EXPECT_EQ(white, (std::vector{false, false, true}));
}

TEST(ScenarioTime, FaultsThatWaitForQuietOrSettlingKeepTheirTimes) {
  Desk sleepy("", "timeline: [{at: attach, fault: asleep}]");
  sleepy.handshake().wait(990ms);
  EXPECT_NO_THROW(sleepy.announce(5));
  sleepy.wait(1s);
  EXPECT_ANY_THROW(sleepy.announce(5));
  EXPECT_NO_THROW(sleepy.handshake().announce(5));

  Desk hasty("", "timeline: [{at: attach, fault: wrong-ack, within: 200ms}]");
  hasty.handshake().say("aa 05 00 00 00 00");
  EXPECT_ANY_THROW(hasty.announce(1));
  hasty.say("aa 05 00 00 00 00");
  hasty.wait(201ms);
  EXPECT_NO_THROW(hasty.announce(1));

  Desk dark("", "scene: color-bars\ntimeline: [{at: attach, fault: bad-exposure}]");
  dark.handshake().wait(1490ms);
  EXPECT_LT(dark.fetch(2).y.row(0)[0], 60);
  dark.wait(20ms);
  EXPECT_GT(dark.fetch(2).y.row(0)[0], 180);
}

TEST(Abuse, AfterNoiseTheNextSyncIsAnswered) {
  Desk desk("dialect: ucam3");
  Random random(1);
  for (int round = 0; round < 50; ++round) {
    Bytes noise(random.below(600));
    for (std::uint8_t& byte : noise) {
      byte = std::array<std::uint8_t, 3>{0xaa, random.byte(), 0}[random.below(3)] >>
             random.below(2) * 4;
    }
    desk.write(noise);
    std::ignore = desk.read();
    desk.wait(100ms);
    ASSERT_NO_THROW(desk.handshake()) << round;
  }
}

TEST(Abuse, AHostThatNeverReadsFillsOnlySoMuch) {
  for (const auto* flood : {"aa 04 02 00 00 00", "aa 06 08 40 00 00"}) {
    Desk desk;
    desk.handshake().say("aa 01 00 06 05 00");
    const Bytes command = from_hex(flood);
    for (int count = 0; count < 20'000; ++count) {
      desk.write(command);
    }
    EXPECT_LE(desk.camera->status().bridge.fifo_used, serial::Transmitter::most_bytes + 153'612);
    EXPECT_EQ(desk.reports, std::vector<std::string>{"receiver-overrun"});
    EXPECT_NO_THROW(desk.handshake());
  }
}

}  // namespace
}  // namespace ovcam::ov528_test
