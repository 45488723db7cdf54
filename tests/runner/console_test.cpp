#include "runner/vm/guest/console.hpp"

#include <gmock/gmock.h>

namespace ovcam::vm {
namespace {

using testing::ElementsAre;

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

TEST(Console, ReadsACamerasProblem) {
  EXPECT_THAT(console_with("ovcam: camera 1-2 2 no driver took it\n").reports().camera_problems,
              ElementsAre(CameraProblem{"1-2", CameraProblem::Step::binding, "no driver took it"}));
}

}  // namespace
}  // namespace ovcam::vm
