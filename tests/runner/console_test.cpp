#include "runner/vm/guest/console.hpp"

#include <gmock/gmock.h>

namespace ovcam::vm {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

Console console_with(std::string_view text) {
  Console console;
  for (const char& letter : text) {
    console.feed({&letter, 1});
  }
  return console;
}

TEST(Console, KeepsInitsReportsAndTheBootOutOfTheDriversLog) {
  const Console console = console_with(
      "[    0.100000] booting\r\n[    1.000000] ovcam: attaching\r\n"
      "[    1.100000][    T7] usb 1-1: [x] new\r\n[    2.000000] ovcam: exit 130\r\n"
      "[    2.100000] usb 1-1: USB disconnect\r\n");
  EXPECT_EQ(console.driver_log(), "usb 1-1: [x] new\n");
  EXPECT_EQ(console.reports().exit, 130);
}

TEST(Console, NotesAParameterThatNoModuleTook) {
  EXPECT_THAT(console_with("[    1.0] m: unknown parameter 'x' ignored\n").reports().notes,
              ElementsAre("m: unknown parameter 'x' ignored"));
}

TEST(Console, KnowsEachKindOfTrouble) {
  for (const std::string line : {
           "WARNING: CPU: 0 PID: 1 at a.c:1 f+0x1/0x2",
           "WARNING: possible circular locking dependency detected",
           "BUG: kernel NULL pointer dereference, address: 0000000000000000",
           "BUG: KASAN: use-after-free in f+0x1/0x2",
           "kernel BUG at mm/slub.c:1!",
           "divide error: 0000 [#1] PREEMPT SMP NOPTI",
           "Oops: 0002 [#1] PREEMPT SMP NOPTI",
           "general protection fault, probably for non-canonical address",
           "UBSAN: array-index-out-of-bounds in a.c:1:1",
           "INFO: task a:1 blocked for more than 30 seconds.",
           "watchdog: BUG: soft lockup - CPU#0 stuck for 22s!",
           "rcu: INFO: rcu_preempt self-detected stall on CPU",
           "Kernel panic - not syncing: Attempted to kill init!",
       }) {
    EXPECT_THAT(console_with("[    1.000000] " + line + "\n").troubles(),
                ElementsAre(HasSubstr(line)));
  }
}

TEST(Console, TakesNoMereWordForTrouble) {
  EXPECT_THAT(console_with("[    0.1] RETBleed: WARNING: Spectre v2 mitigation leaves CPU open\n"
                           "[    0.2] Command line: panic=-1 oops=panic\n[    0.3] DEBUG: x\n")
                  .troubles(),
              IsEmpty());
}

TEST(Console, ShowsATroubleFromJustBeforeItToItsEnd) {
  const Console console = console_with(
      "early\n1\n2\nwhy\nWARNING: here\nCall Trace:\n---[ end trace 0 ]---\nlater\nBUG: next\n");
  EXPECT_THAT(
      console.troubles(),
      ElementsAre(AllOf(StartsWith("the kernel warned"), HasSubstr("why"), HasSubstr("Call Trace"),
                        Not(HasSubstr("early")), Not(HasSubstr("later"))),
                  StartsWith("the kernel hit a bug: BUG: next")));
}

}  // namespace
}  // namespace ovcam::vm
