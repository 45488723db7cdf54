// The host protocol, with the quirks of real clients.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/ov528/desk.hpp"

namespace ovcam::ov528_test {
namespace {

using namespace std::chrono_literals;
using Names = std::vector<std::string>;

constexpr std::string_view synced = "aa 0e 0d cc 00 00 aa 0d 00 00 00 00";
constexpr std::string_view small_jpeg = "aa 01 00 07 01 03";
constexpr std::string_view small_grey = "aa 01 00 03 01 03";
constexpr std::string_view initial_ack = "aa 0e 01 cc 00 00";

std::string nak(std::string_view code) {
  return fmt::format("aa 0f 00 cc {} 00", code);
}

TEST(Handshake, AnswersTheFirstSyncAtOnceAndInOnePiece) {
  Desk desk("", "", {.rate = 9600});
  desk.write(from_hex(sync_command));
  Names pieces;
  desk.device().transmit(desk.now, [&](ByteView piece) {
    pieces.push_back(to_hex(piece));
    return piece.size();
  });
  EXPECT_EQ(pieces, Names{"aa 0e 0d 00 00 00 aa 0d 00 00 00 00"});
}

TEST(Handshake, DropsAnExtraSyncButAnswersALateOne) {
  Desk desk;
  EXPECT_EQ(desk.say(sync_command), synced);
  desk.wait(99ms);
  EXPECT_EQ(desk.say(sync_command), "");
  desk.wait(2ms);
  EXPECT_EQ(desk.say(sync_command), synced);
  EXPECT_EQ(desk.say(closing_ack), "");
  EXPECT_EQ(desk.say(sync_command), synced);
}

TEST(Handshake, AnExtraSyncLeavesNoMarkEvenIfItIsReadLate) {
  Desk desk;
  desk.write(from_hex(sync_command));
  const serial::Duration answered = desk.camera->status().time;
  desk.now += 1s;  // the transport was kept from looking
  EXPECT_EQ(desk.say(sync_command), synced);
  EXPECT_EQ(desk.camera->status().time, answered);
  EXPECT_EQ(desk.camera->status().tally.control_transfers, 1);
}

TEST(Handshake, TakesAnyClosingAckOrNone) {
  for (const std::string_view closing : {"aa 0e 00 00 f5 00", "aa 0e ff 00 00 00", ""}) {
    Desk desk;
    desk.say(sync_command);
    EXPECT_EQ(desk.say(closing), "");
    EXPECT_EQ(desk.say(small_jpeg), initial_ack);
    EXPECT_EQ(desk.reports, closing.empty() ? Names{"handshake-unfinished"} : Names{});
  }
}

TEST(Handshake, IsSilentBeforeIt) {
  Desk desk;
  EXPECT_EQ(desk.say(small_jpeg), "");
  EXPECT_EQ(desk.reports, Names{"command-before-sync"});
}

TEST(Handshake, ALaterSyncAbandonsTheTransferAndKeepsTheSettings) {
  Desk desk;
  desk.handshake().say(small_jpeg);
  desk.announce(5);
  desk.handshake();
  EXPECT_TRUE(desk.package(0).empty());
  EXPECT_EQ(desk.fetch(5).size(), (Size{160, 128}));
}

TEST(Frames, TheCounterWrapsAndTheHostsIsIgnored) {
  Desk desk;
  desk.handshake();
  for (int count = 1; count < 300; ++count) {
    desk.write(from_hex(count % 3 == 0 ? "aa 1f 00 00 00 00" : "aa 06 08 40 00 00"));
    ASSERT_EQ(desk.read().at(3), count % 256);
  }
  desk.announce(5);
  EXPECT_EQ(desk.say("aa 0e 00 77 00 00").substr(0, 17), "00 00 3a 00 ff d8");
}

TEST(Frames, TextBetweenCommandsIsSkipped) {
  Desk desk;
  desk.handshake().announce(5);
  EXPECT_EQ(desk.say("73 69 7a 65 0d 0a"), "");
  EXPECT_EQ(desk.package(0).size(), 64);
  EXPECT_EQ(desk.reports, Names{"stray-bytes"});
}

TEST(Frames, HalfACommandIsDroppedOnlyAfterSilence) {
  Desk desk;
  desk.handshake().say("aa 01 00");
  desk.wait(99ms);
  EXPECT_EQ(desk.say("07 01 03"), initial_ack);
  desk.say("aa 01 00");
  desk.now += 1s;  // the transport was kept from looking
  EXPECT_EQ(desk.say("07 01 03"), initial_ack);
  desk.say("aa 06 08");
  desk.wait(100ms);
  EXPECT_EQ(desk.say(small_jpeg), initial_ack);
  EXPECT_EQ(desk.reports, Names{"incomplete-command"});
}

TEST(Frames, ASyncCountsRightAfterAnyPartOfACommand) {
  for (std::size_t length = 1; length < 6; ++length) {
    Desk desk;
    desk.handshake().say(small_jpeg.substr(0, 3 * length));
    desk.handshake().say(small_jpeg.substr(0, 3 * length));
    for (const std::uint8_t byte : from_hex(sync_command)) {
      desk.write({&byte, 1});
    }
    EXPECT_TRUE(to_hex(desk.read()).ends_with(sync_command)) << length;
  }
}

TEST(Commands, EachBadOneGetsItsCodeAndIsAMistake) {
  struct Case {
    std::string_view command;
    std::string_view code;
    std::string rule = "bad-parameter";
  };
  for (const auto& [command, code, rule] :
       std::initializer_list<Case>{{"aa 01 00 09 01 01", "09"},
                                   {"aa 01 00 07 01 02", "0a"},
                                   {"aa 01 00 03 00 01", "0a"},
                                   {"aa 04 03 00 00 00", "01"},
                                   {"aa 04 02 00 00 00", "01"},
                                   {"aa 05 01 00 00 00", "01"},
                                   {"aa 05 02 00 00 00", "01"},
                                   {"aa 06 08 06 00 00", "11"},
                                   {"aa 06 08 01 02 00", "11"},
                                   {"aa 06 00 40 00 00", "0b"},
                                   {"aa 08 02 00 00 00", "0b"},
                                   {"aa 13 02 00 00 00", "0b"},
                                   {"aa 04 01 00 00 00", "0f", "no-snapshot"},
                                   {"aa 10 00 00 00 00", "0d", "unknown-command"},
                                   {"aa 02 00 00 00 00", "0d", "unknown-command"},
                                   {"aa 21 00 07 01 01", "0d", "unknown-command"},
                                   {"aa 0a 01 00 00 00", "06", "unknown-command"}}) {
    Desk desk;
    desk.handshake().say(small_jpeg);
    EXPECT_EQ(desk.say(command), nak(code)) << command;
    EXPECT_EQ(desk.reports, Names{rule}) << command;
  }
}

TEST(Commands, EachDialectHasItsOwn) {
  for (const auto& [dialect, own] : {std::pair{"c328", "13 09 "},
                                     {"grove", "09 "},
                                     {"ucam", "13 09 "},
                                     {"ucam2", "13 "},
                                     {"ucam3", "13 14 15 "}}) {
    Desk desk(fmt::format("dialect: {}", dialect));
    desk.handshake();
    std::string taken;
    for (const std::string id : {"13", "14", "15", "09"}) {
      taken += desk.say("aa " + id + " 01 00 00 00") == nak("0d") ? "" : id + " ";
    }
    EXPECT_EQ(taken, own) << dialect;
  }
}

TEST(Commands, TheDefaultsAreVgaJpegAndQuarterSizeRaw) {
  Desk desk;
  EXPECT_EQ(desk.handshake().fetch(5).size(), (Size{640, 480}));
  EXPECT_EQ(desk.announce(2), 160 * 120);
}

TEST(Commands, InitialChecksOnlyTheSizeInUseAndKeepsAnInvalidOther) {
  Desk desk;
  desk.handshake();
  for (const auto* initial : {"aa 01 00 07 00 05", "aa 01 00 07 07 05", "aa 01 00 07 09 05",
                              "aa 01 00 03 01 03", "aa 01 00 01 01 00"}) {
    EXPECT_EQ(desk.say(initial), initial_ack) << initial;
  }
  // The type of the Snapshot decides, not the colour.
  desk.say("aa 05 00 00 00 00");
  EXPECT_EQ(desk.fetch(1).size(), (Size{160, 128}));
  EXPECT_EQ(desk.announce(2), 80 * 60 / 4);
}

TEST(Commands, ASnapshotOutlivesLivePicturesAndNewSettings) {
  Desk desk("", "scene: bouncing-ball");
  desk.handshake().say(small_jpeg);
  desk.say("aa 05 00 00 00 00");
  const Picture snapshot = desk.fetch(1);
  EXPECT_NE(desk.fetch(5), snapshot);
  desk.say(small_grey);
  desk.fetch(2);
  EXPECT_EQ(desk.fetch(1), snapshot);
}

TEST(Commands, ResetIsAcknowledgedAndOnlyAFullOneForgets) {
  for (const std::string last : {"00", "ff"}) {
    Desk desk;
    desk.handshake().say(small_jpeg);
    desk.say("aa 05 00 00 00 00");
    desk.announce(1);
    EXPECT_EQ(desk.say("aa 08 01 00 00 " + last), "aa 0e 08 cc 00 00");
    EXPECT_TRUE(desk.package(0).empty());
    EXPECT_EQ(desk.fetch(1).size(), (Size{160, 128}));

    EXPECT_EQ(desk.say("aa 08 00 00 00 " + last), "aa 0e 08 cc 00 00");
    EXPECT_EQ(desk.bridge_register(0x03), 0xa0);
    EXPECT_EQ(desk.say(small_jpeg), "");
    EXPECT_EQ(desk.handshake().say("aa 04 01 00 00 00"), nak("0f"));
    EXPECT_EQ(desk.fetch(5).size(), (Size{640, 480}));
  }
}

TEST(Sleep, PowerOffSuspendsTheChipUntilSync) {
  Desk desk;
  desk.handshake().say(small_grey);
  const Picture before = desk.fetch(2);
  EXPECT_EQ(desk.say("aa 09 00 00 00 00"), "aa 0e 09 cc 00 00");
  EXPECT_EQ(desk.bridge_register(0x2c), 0x07);
  EXPECT_EQ(desk.say(small_jpeg), "");
  EXPECT_EQ(desk.handshake().fetch(2), before);
  EXPECT_EQ(desk.bridge_register(0x2c), 0x06);
}

TEST(Sleep, TheLaterUcamsSleepAfterFifteenQuietSeconds) {
  for (const std::string dialect : {"c328", "grove", "ucam", "ucam2", "ucam3"}) {
    Desk desk("dialect: " + dialect);
    desk.handshake().wait(14'999ms);
    EXPECT_EQ(desk.say(small_jpeg), initial_ack);
    desk.wait(15s);
    EXPECT_EQ(desk.say(small_jpeg).empty(), dialect > "ucam") << dialect;
    EXPECT_EQ(desk.handshake().say(small_jpeg), initial_ack);
    EXPECT_EQ(desk.camera->status().tally.driver_mistakes, 0);
  }
}

TEST(Sleep, TheUcam3SetsItsTimeAndALongTransferIsNoQuiet) {
  Desk desk("dialect: ucam3", "", {.rate = 9600});
  desk.say(sync_command);
  desk.say("aa 15 01 00 00 00 aa 04 02 00 00 00");
  desk.wait(21s);
  EXPECT_EQ(desk.read().size(), 3 * 6 + 19'200);
  EXPECT_EQ(desk.say("aa 15 00 00 00 00"), "aa 0e 15 cc 00 00");
  desk.wait(1h);
  EXPECT_EQ(desk.say("aa 15 02 00 00 00"), "aa 0e 15 cc 00 00");
  desk.wait(2100ms);
  EXPECT_EQ(desk.say(small_jpeg), "");
}

TEST(Packages, AnySizeAnyOrderAndTheSameBytesEachTime) {
  Desk desk;
  desk.handshake().say(small_jpeg);
  Bytes first;
  for (const int size : {7, 30, 50, 255, 512}) {
    desk.say(fmt::format("aa 06 08 {:02x} {:02x} 00", size & 0xff, size >> 8));
    const int length = static_cast<int>(desk.announce(5));
    Bytes whole;
    for (int number = (length - 1) / (size - 6); number >= 0; --number) {
      const Bytes package = desk.package(number);
      ASSERT_EQ(package, desk.package(number));
      ASSERT_EQ(package.size(), std::min(size, length - number * (size - 6) + 6));
      whole.insert(whole.begin(), package.begin() + 4, package.end() - 2);
    }
    first = first.empty() ? whole : first;
    EXPECT_EQ(whole, first) << size;
  }
  EXPECT_EQ(desk.camera->status().tally.frames_sent, 5);
}

TEST(Packages, TheirIdsAndTheirEndDependOnTheDialect) {
  struct Case {
    std::string_view camera;
    int first_id;
    bool ends_silently;
  };
  for (const auto& [camera, first_id, ends_silently] :
       {Case{"dialect: ucam2", 0, false},
        {"dialect: ucam3", 1, true},
        {"dialect: ucam2, first_package_id: 1", 1, true},
        {"dialect: ucam3, first_package_id: 0", 0, true}}) {
    Desk desk(camera);
    desk.handshake().say(small_jpeg);
    const std::size_t count = (desk.announce(5) + 57) / 58;
    EXPECT_EQ(desk.package(2).at(0), 2 + first_id);
    EXPECT_EQ(desk.say(fmt::format("aa 0e 00 00 {:02x} 00", count + 1)), nak("10"));
    EXPECT_EQ(desk.say(fmt::format("aa 0e 00 00 {:02x} 00", count)),
              ends_silently ? "" : nak("10"));
    EXPECT_EQ(desk.camera->status().tally.stream_stopped, ends_silently) << camera;
  }
}

TEST(Packages, AnEarlyEndOrAnyCommandClosesTheTransfer) {
  for (const auto* ending : {"aa 0e 00 00 f0 f0", "aa 0e 00 00 0f 0f", "aa 06 08 40 00 00"}) {
    Desk desk;
    desk.handshake().announce(5);
    EXPECT_TRUE(desk.camera->status().bridge.led);
    EXPECT_EQ(desk.say(ending).empty(), ending[4] == 'e');
    EXPECT_TRUE(desk.package(0).empty());
    EXPECT_FALSE(desk.camera->status().bridge.led);
    EXPECT_EQ(desk.reports, Names{});
  }
}

TEST(Raw, TakesEitherClosingOrNoneAndAStrayRequest) {
  Desk desk;
  desk.handshake().say(small_grey);
  for (const auto* after : {"aa 0e 0a 07 00 00", "aa 0e 0a 00 01 00", "", "aa 0e 00 00 00 00"}) {
    desk.write(from_hex("aa 04 02 00 00 00"));
    desk.write(from_hex(after));
    EXPECT_EQ(desk.read().size(), 12 + 80 * 60) << after;
  }
  EXPECT_EQ(desk.reports, Names{});
}

TEST(Grove, RepeatsItsAddressAndEitherLiveType) {
  Desk desk("dialect: grove");
  EXPECT_EQ(desk.say("aa 6d 00 00 00 00"), "aa 6e 0d cc 00 00 aa 6d 00 00 00 00");
  EXPECT_EQ(desk.say("aa 6e 0d 00 00 00 aa 61 00 07 00 01"), "aa 6f 00 cc 0a 00");
  EXPECT_EQ(desk.say("aa 64 03 00 00 00").substr(0, 26), "aa 6e 04 cc 00 00 aa 6a 03");
  EXPECT_EQ(desk.say("aa 6e 00 00 01 00").substr(0, 11), "01 00 3a 00");
  EXPECT_EQ(desk.fetch(3), desk.fetch(5));
}

}  // namespace
}  // namespace ovcam::ov528_test
