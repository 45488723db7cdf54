#include "runner/verdict/handling_judge.hpp"

#include <gmock/gmock.h>

namespace ovcam::runner {
namespace {

/// A run with one fault, which has struck before the first stream ends.
struct HandledRun {
  using Phase = vm::StreamRecord::Phase;

  explicit HandledRun(std::string_view name)
      : fault{.type = faults::find_fault(name), .started = true, .strikes = 1} {}

  [[nodiscard]] std::vector<std::string> titles() const {
    const std::vector<vm::StreamRecord> streams = {{.phase = Phase::first, .flaws = first},
                                                   {.phase = Phase::restart, .flaws = restart}};
    camera::FaultReport at_end = fault;
    at_end.strikes += strikes_in_restart;
    const std::vector<vm::CallMark> calls = {{0, Phase::first, "close", 0, {fault, other}},
                                             {0, Phase::restart, "open", 0, {fault, other}},
                                             {0, Phase::restart, "close", 0, {at_end, other}}};
    std::vector<std::string> found;
    std::ranges::transform(
        judge_handling({expect, streams, {}, calls, {at_end, other}, std::nullopt}),
        std::back_inserter(found), title_of);
    return found;
  }

  camera::FaultReport fault;
  /// It is active, but finds nothing to strike.
  camera::FaultReport other{
      .type = faults::find_fault("sccb-nack"), .started = true, .active = true};
  scenario::Expectations expect{.reports_errors = true, .recovers = true};
  std::vector<vm::Flaw> first;
  std::vector<vm::Flaw> restart;
  int strikes_in_restart = 0;
};

TEST(HandlingJudge, AnErrorIsSwallowedOnlyIfTheDriverCouldKnowAndToldNobody) {
  HandledRun run("control-stall");
  run.first = {{vm::Flaw::Type::silence}};
  EXPECT_THAT(run.titles(), testing::ElementsAre("[swallowed-error] every call succeeds and the "
                                                 "stream is dead, after control-stall"));
  HandledRun told = run;
  told.first.push_back({vm::Flaw::Type::failed_call});
  HandledRun unknowing = run;
  unknowing.fault.type = faults::find_fault("control-wrong-value");
  HandledRun unasked = run;
  unasked.expect = {};
  for (const HandledRun& excused : {told, unknowing, unasked}) {
    EXPECT_THAT(excused.titles(), testing::IsEmpty());
  }
}

TEST(HandlingJudge, AFrameThatIsDroppedOrFlaggedIsNoSwallowedError) {
  HandledRun run("packet-error");
  run.first = {{vm::Flaw::Type::missing}, {vm::Flaw::Type::damaged}, {vm::Flaw::Type::silence}};
  EXPECT_THAT(run.titles(), testing::IsEmpty());
  run.first[1].misleads = true;
  EXPECT_THAT(run.titles(), testing::ElementsAre(testing::HasSubstr("the frames are wrong")));
}

TEST(HandlingJudge, ARestartMustWorkOnceTheFaultIsOver) {
  HandledRun run("brown-out");
  run.restart = {{vm::Flaw::Type::failed_call}};
  EXPECT_THAT(run.titles(), testing::ElementsAre("[no-recovery] a restart fails, after brown-out"));
  HandledRun still_active = run;
  still_active.fault.active = true;
  HandledRun struck_again = run;
  struck_again.strikes_in_restart = 1;
  for (const HandledRun& excused : {still_active, struck_again}) {
    EXPECT_THAT(excused.titles(), testing::IsEmpty());
  }
}

TEST(HandlingJudge, TheHarmOfAFaultThatActsWithNoStrikeIsNotLaidOnAnother) {
  HandledRun run("control-stall");
  run.first = run.restart = {{vm::Flaw::Type::silence}};
  EXPECT_EQ(run.titles().size(), 2U);
  for (const char* name : {"stuck-register", "sensor-missing"}) {
    run.other.type = faults::find_fault(name);
    EXPECT_THAT(run.titles(), testing::IsEmpty()) << name;
  }
}

}  // namespace
}  // namespace ovcam::runner
