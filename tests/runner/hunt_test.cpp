// The search, the shrinker and the hunt, against made-up drivers that need no guest.
#include "runner/hunt/hunt.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "runner/hunt/report/folder.hpp"
#include "runner/hunt/report/page.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "runner/hunt/shrinker.hpp"
#include "scenario/reader/reader.hpp"
#include "support/temporary_folder.hpp"

namespace ovcam::hunt {
namespace {

using runner::FailureKind;
using scenario::Scenario;
using testing::ElementsAre;
using testing::HasSubstr;

const RunShape usual_shape{{{"probe", 1, 200}, {"start", 201, 260}, {"stop", 261, 263}},
                           25,
                           {{faults::RegisterOwner::bridge, 0x40}}};

Scenario scenario_from(const std::string& text) {
  return scenario::read_scenario_text(text, {});
}

const faults::FaultSpec* fault_in(const Scenario& scenario, std::string_view name) {
  for (const scenario::Entry& entry : scenario.timeline) {
    const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
    if (fault != nullptr && fault->type->name == name) {
      return fault;
    }
  }
  return nullptr;
}

using Patience = std::chrono::milliseconds;
/// Gives the failures of a scenario, in which every fault strikes.
using MadeUpDriver = std::function<std::vector<runner::Failure>(const Scenario&, Patience)>;

struct SilentObserver : HuntObserver {
  void progress(const Record& /*record*/, std::optional<std::chrono::seconds> /*time_left*/,
                std::optional<std::int64_t> /*cases_left*/) override {}
  void found(const Record& /*record*/, const Finding& /*finding*/) override {}
};

Record hunt_in(const MadeUpDriver& driver, HuntOptions options, Record record = {}) {
  options.make_trials = [&driver] {
    return [&driver](const Scenario& scenario, std::optional<std::chrono::milliseconds> patience) {
      Trial trial{
          .verdict = {.failures = driver(scenario, patience.value_or(std::chrono::minutes(2)))},
          .struck = std::vector<bool>(scenario.timeline.size(), true),
          .shape = usual_shape};
      for (const scenario::Entry& entry : scenario.timeline) {
        const std::string name(std::get<faults::FaultSpec>(entry.action).type->name);
        trial.struck_names.insert(name);
        trial.features.insert(std::hash<std::string>()(name));
      }
      return trial;
    };
  };
  SilentObserver observer;
  if (const auto failed = run_hunt(std::move(options), record, observer)) {
    record.error = runner::describe(*failed);
  }
  return record;
}

std::vector<runner::Failure> failure_if(bool condition, FailureKind kind, const std::string& text) {
  return {condition ? 1U : 0U, runner::plain_failure(kind, text)};
}

std::vector<runner::Failure> crashes_on_two(const Scenario& scenario, Patience /*patience*/) {
  return failure_if(fault_in(scenario, "packet-error") && fault_in(scenario, "wrong-size"),
                    FailureKind::crash, "oops in <scan>");
}

TEST(Search, EveryFaultOfEachBridgeComesUpAndShardsShareNoCase) {
  for (const char* bridge : {"ov511+", "uvc"}) {
    const Scenario base = scenario_from(fmt::format("camera: {{bridge: {}}}", bridge));
    std::set<std::string> names;
    std::map<std::string, std::size_t> shard_of;
    for (const std::size_t shard : {1, 2}) {
      SearchMemory memory;
      Search search({.base = base, .shape = usual_shape, .shard = shard, .shards = 2}, memory);
      for (int count = 0; count < 90; ++count) {
        const Scenario scenario = search.propose([](const Scenario&) { return 0.0; });
        names.merge(ingredients_of(scenario));
        EXPECT_EQ(shard_of.emplace(commented_scenario(scenario), shard).first->second, shard);
      }
    }
    for (const faults::FaultType& type : faults::fault_catalogue()) {
      EXPECT_EQ(names.contains(std::string(type.name)), type.applies_to(bridge)) << type.name;
    }
  }
}

TEST(Search, EveryFaultSoonMeetsTheThreads) {
  SearchMemory memory;
  Search search({.shape = usual_shape, .routines = {scenario::Routine::threads}}, memory);
  std::set<std::set<std::string>> tried;
  for (std::size_t count = 0; count < 6 * faults::fault_catalogue().size(); ++count) {
    tried.insert(ingredients_of(search.propose([](const Scenario&) { return 0.0; })));
  }
  for (const faults::FaultType& type : faults::fault_catalogue()) {
    EXPECT_EQ(tried.contains({"threads", std::string(type.name)}), type.applies_to("ov511+"))
        << type.name;
  }
}

TEST(Search, TheFirstAndLastRequestOfEachPhaseSoonFailAndLaterEveryOne) {
  SearchMemory memory;
  Search search({.shape = {{{"probe", 1, 20}, {"start", 21, 26}, {"stop", 27, 27}}}}, memory);
  std::vector<std::int64_t> failed;
  for (int count = 0; count < 6 * 27; ++count) {
    const Scenario scenario = search.propose([](const Scenario&) { return 0.0; });
    if (count % 6 == 1) {
      const auto* at = std::get_if<scenario::AtRequests>(&scenario.timeline.at(0).at);
      failed.push_back(at != nullptr ? at->requests + 1 : 1);
    }
  }
  EXPECT_THAT(std::vector(failed.begin(), failed.begin() + 5), ElementsAre(1, 21, 27, 20, 26));
  EXPECT_EQ(std::set(failed.begin(), failed.end()).size(), 27U);
}

TEST(Search, ADriverThatNeverStreamsGetsNoFaultThatWaitsForAFrame) {
  SearchMemory memory;
  Search search({.shape = {{{"run", 1, 20}}}, .is_transient = true}, memory);
  for (int count = 0; count < 50; ++count) {
    const Scenario scenario = search.propose([](const Scenario&) { return 0.0; });
    for (const scenario::Entry& entry : scenario.timeline) {
      EXPECT_FALSE(std::holds_alternative<scenario::AtFrame>(entry.at));
    }
  }
}

TEST(Search, AnApplicationGetsOnlyFaultsThatEnd) {
  SearchMemory memory;
  Search search({.shape = usual_shape, .is_transient = true}, memory);
  for (int count = 0; count < 150; ++count) {
    for (const auto& entry : search.propose([](const Scenario&) { return 0.0; }).timeline) {
      const auto& fault = std::get<faults::FaultSpec>(entry.action);
      EXPECT_TRUE(fault.count || fault.duration) << fault.type->name;
    }
  }
}

TEST(Hunt, FindsABugThatNeedsTwoFaultsAndShrinksItToThose) {
  const Record record = hunt_in(crashes_on_two, {.cases = 300});
  EXPECT_EQ(record.cases, 300);
  ASSERT_EQ(record.findings.size(), 1U);
  const Finding& finding = record.findings.front();
  EXPECT_THAT(ingredients_of(finding.scenario), ElementsAre("packet-error", "wrong-size"));
  EXPECT_EQ(finding.scenario.timeline.size(), 2U);
  EXPECT_EQ(std::pair(finding.tries, finding.reproduced), std::pair(4L, 4L));
}

TEST(Hunt, WhateverTheSeedASmallValueAndAPairOfFaultsAreFoundInTime) {
  const MadeUpDriver driver = [](const Scenario& scenario, Patience patience) {
    const faults::FaultSpec* cut = fault_in(scenario, "short-packets");
    const auto length = cut != nullptr && cut->arguments.contains("length")
                            ? cut->value<std::int64_t>("length")
                            : 0;
    return length > 0 && length < 9 ? failure_if(true, FailureKind::crash, "oops in <header>")
                                    : crashes_on_two(scenario, patience);
  };
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    EXPECT_EQ(hunt_in(driver, {.space = {.seed = seed}, .cases = 200}).findings.size(), 2U) << seed;
  }
}

TEST(Hunt, ARaceThatOtherFaultsMakeRareIsShrunkToItsOneEntry) {
  bool has_shown = false;
  const MadeUpDriver driver = [&has_shown](const Scenario& scenario, Patience) {
    const bool shows = fault_in(scenario, "unplug") != nullptr &&
                       (has_shown ? scenario.timeline.size() == 1 : scenario.timeline.size() > 1);
    has_shown |= shows;
    return failure_if(shows, FailureKind::crash, "oops in poll");
  };
  const Scenario given = scenario_from(
      "timeline: [{at: attach, fault: drop-eof}, {at: {frame: 3}, fault: unplug, count: 1}]");
  const Finding finding =
      hunt_in(driver, {.space = {.given = given.timeline}, .cases = 1}).findings.front();
  EXPECT_THAT(ingredients_of(finding.scenario), ElementsAre("unplug"));
  EXPECT_EQ(finding.reproduced, 4);
}

TEST(Hunt, ACrashThatNeverShowedAgainIsShrunkFromTheNextCaseThatHitsIt) {
  int runs = 0;
  const MadeUpDriver driver = [&runs](const Scenario& scenario, Patience patience) {
    return ++runs == 3 ? failure_if(true, FailureKind::crash, "oops in <scan>")
                       : crashes_on_two(scenario, patience);
  };
  const Record record = hunt_in(driver, {.cases = 300});
  ASSERT_EQ(record.findings.size(), 1U);
  EXPECT_THAT(ingredients_of(record.findings.front().scenario),
              ElementsAre("packet-error", "wrong-size"));
}

TEST(Hunt, AKnownBugIsSeldomHitAgain) {
  const auto hits_of = [](FailureKind kind) {
    const MadeUpDriver driver = [kind](const Scenario& scenario, Patience) {
      return failure_if(fault_in(scenario, "drop-eof") != nullptr, kind, "it fails");
    };
    return hunt_in(driver, {.cases = 400}).findings.front().hits;
  };
  // One that does not end its guest costs nothing, and is not avoided.
  EXPECT_LT(3 * hits_of(FailureKind::crash), hits_of(FailureKind::no_recovery));
}

TEST(Hunt, FailuresThatNameMoreFaultsThanTheirCauseAreOneFinding) {
  const MadeUpDriver driver = [](const Scenario& scenario, Patience) {
    return failure_if(
        fault_in(scenario, "brown-out") != nullptr, FailureKind::no_recovery,
        fmt::format("a restart fails, after {}", fmt::join(ingredients_of(scenario), " and ")));
  };
  const Record record = hunt_in(driver, {.cases = 150, .jobs = 3});
  ASSERT_EQ(record.findings.size(), 1U);
  EXPECT_EQ(record.findings.front().symptom.failure.signature, "a restart fails, after brown-out");
}

TEST(Hunt, AStepThatIsOnlySlowIsNoHang) {
  for (const auto& [fault, seconds, findings] : {std::tuple("sccb-busy", 10, 0U),
                                                 {"sccb-busy", 999, 1U},
                                                 {"control-timeout", 80, 0U},
                                                 {"control-timeout", 999, 1U}}) {
    const MadeUpDriver driver = [name = fault, time = std::chrono::seconds(seconds)](
                                    const Scenario& scenario, Patience patience) {
      return failure_if(fault_in(scenario, name) != nullptr && patience < time, FailureKind::hang,
                        "timed out in the command in reg_w");
    };
    EXPECT_EQ(hunt_in(driver, {.cases = 100}).findings.size(), findings) << fault << seconds;
  }
}

TEST(Hunt, CasesThatTestNothingEndItWithAnError) {
  const MadeUpDriver driver = [](const Scenario& scenario, Patience) {
    return failure_if(!scenario.timeline.empty(), FailureKind::incomplete, "the disk is full");
  };
  EXPECT_THAT([&] { hunt_in(driver, {.cases = 100}); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("the disk is full")));
}

TEST(Hunt, ASweepGroupsLikeRowsAndAResumedOneRepeatsNone) {
  const MadeUpDriver driver = [](const Scenario& scenario, Patience) {
    const auto* at = scenario.timeline.empty()
                         ? nullptr
                         : std::get_if<scenario::AtRequests>(&scenario.timeline[0].at);
    return failure_if(
        at != nullptr && fault_in(scenario, "control-error") && at->requests / 10 == 5,
        FailureKind::leak, "leak of memory from probe");
  };
  const Record record =
      hunt_in(driver, {.sweeps = true}, hunt_in(driver, {.sweeps = true, .cases = 101}));
  EXPECT_EQ(record.cases, 2 * 263);
  const auto table = sweep_table(record.sweep);
  ASSERT_EQ(table.size(), 5U);
  EXPECT_THAT(table[1], ElementsAre("probe", "190", "1-50, 61-200", "", "went on unharmed",
                                    "took the camera again"));
  EXPECT_THAT(table[2], ElementsAre("probe", "10", "51-60", "", "leaked", "took the camera again"));
}

TEST(HuntFolder, GivesBackWhatWasSavedAndItsPageEscapesTheKernelsWords) {
  const TemporaryFolder place;
  Record record = hunt_in(crashes_on_two, {.cases = 300});
  record.subject = {.digest = "a"};
  record.findings.front().log = "not UTF-8: \xff\n";
  const Summary summary(record, place.path(), {});
  EXPECT_THAT(report_page(summary), HasSubstr("oops in &#60;scan&#62;"));
  FileGuard guard;
  HuntFolder folder(place.path(), {}, guard);
  folder.save(summary, true);

  const Record read = folder.resume(record.subject);
  EXPECT_EQ(Summary(read, place.path(), {}).text(), summary.text());
  EXPECT_EQ(read.findings.front().log, record.findings.front().log);
  EXPECT_EQ(read.search.combinations, record.search.combinations);
  EXPECT_EQ(read.search.corpus.size(), record.search.corpus.size());
  EXPECT_THROW(std::ignore = folder.resume({.digest = "b"}), InputError);
  FileGuard other;
  EXPECT_THAT([&] { HuntFolder(place.path(), {}, other); },
              testing::ThrowsMessage<InputError>(HasSubstr("another hunt is using")));
}

TEST(Shrinker, LeavesFewerEntriesEarlierTriggersAndPlainerValues) {
  const auto still_fails = [](const Scenario& scenario) {
    const faults::FaultSpec* fault = fault_in(scenario, "corrupt-packets");
    return fault != nullptr && fault->value<std::int64_t>("bytes") >= 24 &&
           std::ranges::any_of(scenario.timeline, [](const scenario::Entry& entry) {
             const auto* at = std::get_if<scenario::AtFrame>(&entry.at);
             return at != nullptr && at->frame >= 2;
           });
  };
  const Scenario given = scenario_from(R"(
      {cameras: 3, scene: noise, routines: [close, reset], seed: 9, timeline: [
        {at: 1s, fault: drop-eof}, {at: 2s, clear: drop-eof}, {at: 1s, light: 0.5},
        {at: {frame: 4}, fault: corrupt-packets, bytes: 31, only: data, probability: 0.5, for: 1s}]})");
  EXPECT_THAT(
      commented_scenario(shrink(given, {still_fails, {}, 100})),
      testing::MatchesRegex("version: 1\ntimeline:\n  # [^\n]*\n"
                            "  - .at: .frame: 2., fault: corrupt-packets, bytes: 24, count: 1.\n"));
}

TEST(ScenarioText, ReadsBackAsTheSameScenario) {
  const Scenario given = scenario_from(R"(
      {name: "null", camera: {bridge: uvc, transfer: bulk, serial: "a: #b"}, timeout: 3s,
       scene: {source: solid, color: "#102030", layers: [{text: "- a, [x]"}]},
       expect: {kernel_log: {never: "^BUG: .*"}, recovers: true},
       timeline: [{at: {write: 0x10}, fault: patch-descriptor, value: [1, 2]}]})");
  EXPECT_EQ(scenario::write_scenario(scenario_from(commented_scenario(given, "a\xff\rb: c")),
                                     scenario::Paths::absolute),
            scenario::write_scenario(given, scenario::Paths::absolute));
}

}  // namespace
}  // namespace ovcam::hunt
