#include "runner/vm/case_files.hpp"

#include <gmock/gmock.h>

#include "scenario/reader/reader.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

TEST(CaseFiles, EachKindOfCameraHasTestCardFilesOfItsOwn) {
  EXPECT_EQ(JobFiles("out", 0).trace(), "out/trace.jsonl");
  EXPECT_EQ(JobFiles("out", 1).trace(), "out/test-card-trace.jsonl");
  EXPECT_EQ(JobFiles("out", 2).trace(), "out/test-card-2-trace.jsonl");
}

TEST(CaseFiles, NoOtherOutputMayTakeTheirNames) {
  const auto guard_with_report = [](const std::string& cameras) {
    FileGuard guard;
    guard_case_files(guard, "out", scenario::read_scenario_text("cameras: " + cameras, {}));
    guard.add_output("out/test-card-2-kernel.log", "--junit");
  };
  EXPECT_NO_THROW(guard_with_report("2"));
  EXPECT_THROW(guard_with_report("[{bridge: uvc}, {bridge: ov511}]"), InputError);
}

}  // namespace
}  // namespace ovcam::vm
