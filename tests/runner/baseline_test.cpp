#include "runner/verdict/baseline.hpp"

#include <gmock/gmock.h>

#include "runner/verdict/baseline_file.hpp"
#include "support/error.hpp"

namespace ovcam::runner {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

const Failure known_hang{FailureKind::hang, "timed out in reg_r", "after 40 s"};
const Failure rare_crash{FailureKind::crash, "null pointer: in \"start\" #1", "at 0x10"};

Verdict verdict_with(Grade grade, std::vector<Failure> failures = {}) {
  return {.name = "case", .failures = std::move(failures), .grade = grade};
}

Verdict held_against(const std::string& entry, Verdict verdict) {
  parse_baseline("{ovcam_baseline: 1, scenarios: {case: " + entry + "}}", "file").apply(verdict);
  return verdict;
}

TEST(Baseline, AWorseOutcomeFailsAndABetterOneIsNoted) {
  const Verdict worse = held_against("recovered", verdict_with(Grade::damaged_frames));
  EXPECT_THAT(worse.failures, ElementsAre(Field(&Failure::kind, FailureKind::regression)));
  const Verdict better = held_against("recovered", verdict_with(Grade::clean));
  EXPECT_TRUE(better.passed());
  EXPECT_THAT(better.notes, ElementsAre(HasSubstr("the outcome is clean, and was recovered")));
  EXPECT_EQ(describe(held_against("recovered", verdict_with(Grade::recovered))), "PASS case\n");
}

TEST(Baseline, AFaultThatNoLongerFiresIsNoImprovement) {
  EXPECT_THAT(held_against("no-recovery", verdict_with(Grade::never_struck)).notes, IsEmpty());
}

TEST(Baseline, OnlyTheFailureThatItHoldsIsKnown) {
  const std::string entry = "{outcome: unfinished, failures: [hang: timed out in reg_r]}";
  const Verdict same = held_against(entry, verdict_with(Grade::unfinished, {known_hang}));
  EXPECT_EQ(describe(same), "KNOWN case (seed 0)\n  known: [hang] timed out in reg_r\n");
  for (const Failure& other : {Failure{FailureKind::hang, "timed out in reg_w"},
                               Failure{FailureKind::crash, known_hang.signature}}) {
    EXPECT_THAT(held_against(entry, verdict_with(Grade::unfinished, {known_hang, other})).failures,
                ElementsAre(Field(&Failure::signature, other.signature)));
  }
  EXPECT_THAT(held_against(entry, verdict_with(Grade::clean)).notes,
              testing::Contains(HasSubstr("no more [hang] timed out in reg_r")));
}

TEST(Baseline, WhatComesSometimesIsNeitherWorseNorBetter) {
  const std::string entry = "{outcome: recovered, sometimes: [refused, hang: timed out in reg_r]}";
  for (const Verdict& run : {verdict_with(Grade::recovered), verdict_with(Grade::refused),
                             verdict_with(Grade::unfinished, {known_hang})}) {
    const Verdict held = held_against(entry, run);
    EXPECT_TRUE(held.passed());
    EXPECT_THAT(held.notes, IsEmpty());
  }
  EXPECT_FALSE(held_against(entry, verdict_with(Grade::no_recovery)).passed());
}

TEST(Baseline, ACaseThatWasNotTestedIsNeverKnownOrRecorded) {
  for (const FailureKind kind : {FailureKind::not_attached, FailureKind::incomplete}) {
    const Verdict untested = verdict_with(Grade::refused, {{kind, "x"}});
    const std::string entry =
        "{outcome: refused, failures: [" + std::string(name_of(kind)) + ": x]}";
    EXPECT_FALSE(held_against(entry, untested).passed());
    Baseline baseline;
    baseline.record(untested);
    EXPECT_THAT(baseline.entries, IsEmpty());
  }
}

TEST(Baseline, ANewScenarioKeepsItsFailures) {
  Verdict verdict = verdict_with(Grade::unfinished, {known_hang});
  Baseline().apply(verdict);
  EXPECT_FALSE(verdict.passed());
  EXPECT_THAT(verdict.notes, ElementsAre(HasSubstr("the baseline lacks this scenario")));
}

TEST(Baseline, RecordingKeepsWhatComesSometimes) {
  const Baseline::Entry entry{Grade::recovered, {}, {Grade::refused}, {title_of(rare_crash)}};
  Baseline baseline{{{"case", entry}}};
  baseline.record(verdict_with(Grade::unfinished, {rare_crash}));
  baseline.record(verdict_with(Grade::refused));
  EXPECT_EQ(baseline.entries.at("case"), entry);
  baseline.record(verdict_with(Grade::clean, {known_hang}));
  EXPECT_EQ(baseline.entries.at("case"),
            (Baseline::Entry{
                Grade::clean, {title_of(known_hang)}, entry.rare_grades, entry.rare_failures}));
}

TEST(Baseline, AnyNameAndSignatureSurviveTheFile) {
  Baseline baseline;
  std::vector<Verdict> verdicts;
  for (const char* text : {"plain", "a: b", "- #", "null", "~", " x ", "two\nlines", "\xc3\xa9",
                           "\xff\x1b", "] [", "\\n", ""}) {
    verdicts.push_back(verdict_with(Grade::recovered, {rare_crash, {FailureKind::leak, text}}));
    verdicts.back().name = text;
    baseline.record(verdicts.back());
  }
  const Baseline read = parse_baseline(baseline_text(baseline), "file");
  for (Verdict& verdict : verdicts) {
    read.apply(verdict);
    EXPECT_TRUE(verdict.passed()) << describe(verdict);
  }
}

TEST(Baseline, ABadFileIsRefusedWithItsLine) {
  const std::string start = "ovcam_baseline: 1\nscenarios:\n";
  const std::pair<std::string, const char*> cases[] = {
      {"scene: solid", "file is not a baseline"},
      {"ovcam_baseline: 2",
       "file:1: not a valid baseline: this ovcam reads baselines of version 1"},
      {start + "  a: fine", "file:3: not a valid baseline: 'fine' is no outcome"},
      {start + "  a: clean\n  a: clean", "file:4: not a valid baseline: 'a' comes twice"},
      {start + "  a: {failures: []}", "needs an outcome"},
      {start + "  a: {outcome: clean, failure: []}", "'failure' is not outcome"},
      {start + "  a: {outcome: clean, failures: [oops: x]}", "'oops' is no kind of failure"},
      {start + "  a: [", "not a valid baseline"}};
  for (const auto& [text, message] : cases) {
    EXPECT_THAT([&content = text] { (void)parse_baseline(content, "file"); },
                testing::ThrowsMessage<InputError>(HasSubstr(message)));
  }
}

}  // namespace
}  // namespace ovcam::runner
