#include "runner/vm/reports/kernel_failures.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

const std::vector<Module> camera_modules = {{.name = "camera"}};

std::vector<runner::Failure> failures_in(std::string_view log, std::uint64_t taints = 0) {
  return kernel_failures(fields_of(log, "\n"), taints, DriverSymbols(camera_modules, {}));
}

std::vector<std::string> signatures_in(std::string_view log, std::uint64_t taints = 0) {
  std::vector<std::string> found;
  for (const runner::Failure& failure : failures_in(log, taints)) {
    found.push_back(fmt::format("[{}] {}", name_of(failure.kind), failure.signature));
  }
  return found;
}

TEST(KernelFailures, EachReportHasItsKindAndNamesTheDriversFunction) {
  const std::pair<std::string, std::string> reports[] = {
      {"WARNING: CPU: 0 PID: 1 at a.c:1 f+0x1/0x2", "[warning] warning in"},
      {"WARNING: possible circular locking dependency detected", "[warning] warning in"},
      {"BUG: kernel NULL pointer dereference, address: 0000000000000000",
       "[crash] null pointer dereference in"},
      {"BUG: KASAN: use-after-free in f+0x1/0x2", "[corruption] use after free in"},
      {"BUG kmalloc-4k (Not tainted): Poison overwritten",
       "[corruption] write after free of memory from"},
      {"BUG kmalloc-64 (Tainted: G OE): Right Redzone overwritten",
       "[corruption] overrun of memory from"},
      {"list_del corruption, ffff888001->next is NULL", "[corruption] list corruption in"},
      {"kernel BUG at mm/slub.c:1!", "[crash] kernel bug in"},
      {"divide error: 0000 [#1] PREEMPT SMP NOPTI", "[crash] oops in"},
      {"Oops: 0002 [#1] PREEMPT SMP NOPTI", "[crash] oops in"},
      {"general protection fault, probably for non-canonical address", "[crash] oops in"},
      {"general protection fault, probably for non-canonical address 0xdffffc0000000002: 0000 [#1]",
       "[crash] null pointer dereference in"},
      {"UBSAN: array-index-out-of-bounds in a.c:1:1", "[corruption] overrun in"},
      {"INFO: task a:1 blocked for more than 30 seconds.", "[hang] hung task in"},
      {"INFO: task a:1 blocked in I/O wait for more than 30 seconds.", "[hang] hung task in"},
      {"watchdog: BUG: soft lockup - CPU#0 stuck for 22s!", "[hang] frozen in"},
      {"rcu: INFO: rcu_preempt self-detected stall on CPU", "[hang] frozen in"},
      {"Kernel panic - not syncing: Attempted to kill init!", "[crash] panic in"},
  };
  for (const auto& [line, signature] : reports) {
    const std::string log = line + "\n helper+0x1/0x9\n start.isra.0+0x2/0x9 [camera]\n";
    EXPECT_THAT(signatures_in(log), ElementsAre(signature + " start"));
    EXPECT_THAT(failures_in(log).at(0).evidence, HasSubstr(line));
  }
}

TEST(KernelFailures, AMereWordIsNone) {
  EXPECT_THAT(failures_in("RETBleed: WARNING: Spectre v2 mitigation leaves CPU open\n"
                          "Command line: panic=-1 oops=panic\nDEBUG: x\n"),
              IsEmpty());
}

TEST(KernelFailures, TheEvidenceHasTheWordsAndTheStackButNoRegistersOrGuesses) {
  const auto failures = failures_in(
      "early\n1\n2\nwhy\nWARNING: here\nRIP: 0010:start+0x1/0x9 [camera]\nRAX: 0000 RBX: 0000\n"
      "Call Trace:\n <TASK>\n ? guess+0x1/0x9 [camera]\n caller+0x1/0x9\n </TASK>\n"
      "---[ end trace 0 ]---\nlater\nBUG: next\n");
  ASSERT_EQ(failures.size(), 2);
  EXPECT_EQ(failures[0].evidence,
            "the kernel warned: WARNING: here\n1\n2\nwhy\n  start+0x1/0x9 [camera]\n"
            "  caller+0x1/0x9");
  EXPECT_THAT(failures[1].evidence,
              AllOf(StartsWith("the kernel hit a bug: BUG: next"), Not(HasSubstr("caller"))));
}

TEST(KernelFailures, AnOopsAndItsPanicAreOneFailureAndSoIsARepeatedWarning) {
  const std::string warning = "WARNING: x\nRIP: 0010:stop+0x1/0x9 [camera]\n---[ end trace ]---\n";
  EXPECT_THAT(
      signatures_in(warning + warning +
                    "BUG: kernel NULL pointer dereference\nOops: 0002 [#1]\n"
                    "RIP: 0010:start+0x1/0x9 [camera]\n---[ end trace ]---\n"
                    "Kernel panic - not syncing: Fatal exception\n"),
      ElementsAre("[warning] warning in stop", "[crash] null pointer dereference in start"));
}

TEST(KernelFailures, WhatFollowsFromCorruptionIsLeftOut) {
  EXPECT_THAT(signatures_in("BUG kmalloc-1k (Not tainted): Poison overwritten\n"
                            "BUG kmalloc-1k (Tainted: G B): Slab disabled since it is damaged\n"
                            "BUG kmalloc-64 (Tainted: G B): Right Redzone overwritten\n"
                            "BUG: kernel NULL pointer dereference\n"),
              ElementsAre("[corruption] write after free", "[corruption] overrun"));
  EXPECT_THAT(
      signatures_in("BUG kmalloc-1k (Not tainted): Object already free\n f+0x1/0x9 [camera]\n"
                    "BUG kmalloc-1k (Tainted: G B): Left Redzone overwritten\n"),
      ElementsAre("[corruption] double free of memory from f"));
}

TEST(KernelFailures, TheAgentNamesAFormerOwnerOnlyIfTheKernelDoesNot) {
  const auto poisoned = [](std::string_view owner) {
    return fmt::format(
        "BUG kmalloc-64 (Not tainted): Poison overwritten\nAllocated in f\n {}\n"
        "Slab 0x1\n bystander+0x1/0x9 [camera]\nFIX kmalloc-64\n"
        "ovcam: damaged what was an allocation\n former+0x1/0x9 [camera]\n",
        owner);
  };
  EXPECT_THAT(signatures_in(poisoned("other+0x1/0x9")),
              ElementsAre("[corruption] write after free of memory from former"));
  EXPECT_THAT(signatures_in(poisoned("last+0x1/0x9 [camera]")),
              ElementsAre("[corruption] write after free of memory from last"));
}

TEST(KernelFailures, ATaintCountsIfItMeansTroubleAndNoReportExplainsIt) {
  constexpr std::uint64_t bad_page = 1 << 5;
  constexpr std::uint64_t warned = 1 << 9;
  constexpr std::uint64_t out_of_tree_and_unsigned = 1 << 12 | 1 << 13;
  EXPECT_THAT(signatures_in("new wording", bad_page), ElementsAre("[corruption] taint B"));
  EXPECT_THAT(signatures_in("WARNING: x", warned), ElementsAre("[warning] warning"));
  EXPECT_THAT(signatures_in("WARNING: x", warned | bad_page),
              ElementsAre("[warning] warning", "[corruption] taint B"));
  EXPECT_THAT(signatures_in("", out_of_tree_and_unsigned), IsEmpty());
}

}  // namespace
}  // namespace ovcam::vm
