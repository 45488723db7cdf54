// The timeline on a bridge that does nothing, with the test in the place of the link.
#include "camera/timeline.hpp"

#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "faults/usb_traffic.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::camera {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct IdleBridge final : emulator::Bridge {
  explicit IdleBridge(emulator::Events& events)
      : file(*emulator::bridges().front().registers, events) {}
  void brown_out() override {}
  void set_button(bool now_pressed) override { pressed = now_pressed; }
  emulator::RegisterFile& registers() override { return file; }
  [[nodiscard]] emulator::BridgeStatus status() const override { return {.streaming = streaming}; }
  std::vector<emulator::AnySeam*> seams() override { return {&packets}; }

  emulator::RegisterFile file;
  emulator::Seam<faults::Packet> packets;
  bool pressed = false;
  bool streaming = false;
};

struct Played {
  /// Each entry gets a line of its own, from line 1.
  explicit Played(const std::vector<std::string>& entries, int index = 0)
      : script(scenario::read_scenario_text(
            fmt::format("{{scene: solid, timeline: [{{{}}}]}}", fmt::join(entries, "},\n{")), {})),
        timeline(script, index, board, bridge) {
    board.events.listen({emulator::EventKind::timeline}, [this](const emulator::Event& event) {
      lines.push_back(event.get<std::int64_t>("line"));
    });
    timeline.attached();
  }

  /// A character for each millisecond: x if a fault emptied its packet.
  std::string stream(int milliseconds) {
    std::string packets;
    for (std::array<std::uint8_t, 1> buffer{}; milliseconds-- > 0;) {
      timeline.begin_turn();
      packets += bridge.packets.pass({.buffer = buffer, .length = 1}).length == 0 ? 'x' : '.';
      timeline.stream_time_passed(now += 1ms);
    }
    return packets;
  }

  scenario::Scenario script;
  emulator::Board board{"1-1", emulator::sensor::models().front(), {}};
  IdleBridge bridge{board.events};
  Timeline timeline;
  Duration now{0};
  /// Of the light and button entries that have taken effect.
  std::vector<std::int64_t> lines;
};

TEST(Timeline, EachTriggerComesOnceAndThoseDueTogetherKeepTheirOrder) {
  Played played({"at: 2ms, light: 1", "at: {frame: 3}, light: 1", "at: {requests: 2}, light: 1",
                 "at: {write: 0x55}, light: 1", "at: attach, light: 1", "at: 1.5ms, light: 1"});
  EXPECT_THAT(played.lines, ElementsAre(5));
  played.bridge.file.write(0x55, 1);
  played.timeline.request_served();
  EXPECT_THAT(played.lines, ElementsAre(5, 4));
  played.timeline.request_served();
  played.timeline.frame_starts(4);
  played.stream(1);
  EXPECT_THAT(played.lines, ElementsAre(5, 4, 3, 2));
  played.stream(5);
  played.timeline.detached();
  played.timeline.attached();
  EXPECT_THAT(played.lines, ElementsAre(5, 4, 3, 2, 1, 6));
}

TEST(Timeline, AFaultEndsByCountByTimeOrByClear) {
  Played played({"at: 1ms, fault: drop-packets, count: 2, for: 1s",
                 "at: 5ms, fault: drop-packets, count: 9, for: 1ms", "at: 8ms, fault: drop-packets",
                 "at: 11ms, clear: drop-packets"});
  EXPECT_EQ(played.stream(13), ".xx..x..xxx..");
  EXPECT_EQ(played.timeline.faults().fired(), 3);
  EXPECT_THAT(played.timeline.active_faults(), IsEmpty());
}

TEST(Timeline, AFaultOfTheStreamLastsForStreamTimeWhereverItStarts) {
  for (const std::string at : {"attach", "{requests: 1}", "0s"}) {
    Played played({"at: " + at + ", fault: drop-packets, for: 3ms"});
    played.timeline.request_served();
    std::this_thread::sleep_for(5ms);
    EXPECT_EQ(played.stream(5), "xxx..") << at;
    EXPECT_THAT(played.timeline.wall_time_causes(), IsEmpty());
  }
}

TEST(Timeline, AnotherFaultLastsForWallTimeOutsideAStreamAndSaysSo) {
  Played played({"at: attach, fault: control-stall, for: 1ms",
                 "at: {requests: 1}, fault: sccb-nack, for: 1ms"});
  played.bridge.streaming = true;
  played.timeline.request_served();
  std::this_thread::sleep_for(2ms);
  played.timeline.catch_up();
  ASSERT_EQ(played.timeline.active_faults().size(), 1);
  EXPECT_EQ(played.timeline.active_faults()[0].line, 2);
  EXPECT_THAT(played.timeline.wall_time_causes(),
              ElementsAre(HasSubstr("line 1 counts wall time")));
}

TEST(Timeline, AnEntrysOwnSeedKeepsItsDrawsFromOtherEntries) {
  const std::string drops = "at: 0s, fault: drop-packets, probability: 0.5";
  const std::string unrelated = "at: 1s, light: 1";
  const std::string seeded = Played({drops + ", seed: 41"}).stream(64);
  EXPECT_NE(Played({unrelated, drops}).stream(64), Played({drops}).stream(64));
  EXPECT_EQ(Played({unrelated, drops + ", seed: 41"}).stream(64), seeded);
  EXPECT_NE(Played({drops + ", seed: 40"}).stream(64), seeded);
  EXPECT_EQ(Played({drops + ", seed: 40"}, 1).stream(64), seeded);
}

TEST(Timeline, ALiveEntryIsKeptWithTheMomentAtWhichItTookEffect) {
  Played played({"at: 1s, light: 1"});
  played.stream(7);
  played.timeline.apply({}, scenario::ButtonChange{.duration = 2ms});
  EXPECT_EQ(std::get<scenario::AtTime>(played.timeline.live_entries().at(0).at).time, 7ms);
  played.stream(1);
  EXPECT_TRUE(played.bridge.pressed);
  played.stream(1);
  EXPECT_FALSE(played.bridge.pressed);
}

}  // namespace
}  // namespace ovcam::camera
