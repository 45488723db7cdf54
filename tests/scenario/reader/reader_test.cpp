// What only the library offers. tests/e2e/test_check*.py cover files.
#include "scenario/reader/reader.hpp"

#include <cstdlib>
#include <fstream>

#include <gmock/gmock.h>

#include "emulator/board/bridges.hpp"
#include "emulator/sensor/models.hpp"

namespace ovcam::scenario {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

std::string refusal_of_entry(const std::string& text, const FileAccess& files = {}) {
  try {
    std::ignore = read_entry(text, Scenario(), files);
  } catch (const ScenarioError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(LiveEntry, NeedsNoTrigger) {
  const LiveEntry entry = read_entry(R"({"fault":"drop-packets","count":5})", Scenario(), {});
  EXPECT_FALSE(entry.at);
  EXPECT_EQ(std::get<faults::FaultSpec>(entry.action).type, faults::find_fault("drop-packets"));
  EXPECT_EQ(std::get<faults::FaultSpec>(entry.action).count, 5);
}

TEST(LiveEntry, MayClearAFaultThatTheScenarioLacks) {
  const LiveEntry entry = read_entry("at: {frame: 3}\nclear: SCCB_NACK", Scenario(), {});
  EXPECT_EQ(write_entry({*entry.at, entry.action}), R"({"at":{"frame":3},"clear":"sccb-nack"})");
}

TEST(LiveEntry, ListsEveryProblemWithItsPlace) {
  try {
    std::ignore = read_entry("{\"at\": 2,\n \"fault\": \"unplg\"}", Scenario(), {}, "body");
    FAIL();
  } catch (const ScenarioError& error) {
    ASSERT_EQ(error.problems().size(), 2U);
    const Problem& last = error.problems().back();
    EXPECT_EQ(std::tie(last.file, last.line, last.column), std::tuple("body", 2, 11));
    EXPECT_THAT(last.message, HasSubstr("did you mean 'unplug'?"));
  }
}

TEST(LiveEntry, MustBeOneAction) {
  for (const char* text :
       {"", "{}", "null", "[]", "unplug", "{at: 1s}", "{light: 1, scene: noise}"}) {
    EXPECT_THAT(refusal_of_entry(text), testing::StartsWith("entry:1:")) << text;
  }
}

/// Each name that only one register of `map` has must lead to it.
void expect_names_to_resolve(const emulator::RegisterMap& map, const Scenario& scenario,
                             faults::RegisterOwner chip) {
  for (const emulator::Register& entry : map.registers) {
    if (std::ranges::count(map.registers, entry.name, &emulator::Register::name) > 1) {
      continue;
    }
    const std::string text = std::string("{light: 1, at: {write: \"") +
                             (chip == faults::RegisterOwner::sensor ? "sensor." : "") +
                             std::string(entry.name) + "\"}}";
    EXPECT_EQ(std::get<AtWrite>(*read_entry(text, scenario, {}).at).target,
              (faults::RegisterRef{chip, entry.address}))
        << map.chip << ' ' << entry.name;
  }
}

TEST(RegisterNames, LeadToTheirRegistersOnEveryChip) {
  for (const emulator::BridgeModel& bridge : emulator::bridges()) {
    if (bridge.registers != nullptr) {
      expect_names_to_resolve(*bridge.registers, {.camera = {.bridge = std::string(bridge.name)}},
                              faults::RegisterOwner::bridge);
    }
  }
  for (const emulator::sensor::Model& sensor : emulator::sensor::models()) {
    expect_names_to_resolve(sensor.registers, {.camera = {.sensor = std::string(sensor.name)}},
                            faults::RegisterOwner::sensor);
  }
}

TEST(RegisterNames, AFieldStandsForItsRegister) {
  const LiveEntry entry = read_entry("{light: 1, at: {write: rst-fifo}}", Scenario(), {});
  EXPECT_EQ(std::get<AtWrite>(*entry.at).target,
            (faults::RegisterRef{faults::RegisterOwner::bridge, 0x50}));
}

/// A folder `in` that is allowed, and a folder `inner` beside it that is not.
class ConfinedFiles : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "ovcam-XXXXXX";
    root_ = fs::canonical(mkdtemp(name.data()));
    for (const char* folder : {"in", "inner"}) {
      fs::create_directory(root_ / folder);
      fs::copy("tests/e2e/scenarios/dot.png", root_ / folder / "dot.png");
    }
    files_ = {root_ / "in", {{root_ / "in"}}};
  }
  void TearDown() override { fs::remove_all(root_); }

  fs::path root_;
  FileAccess files_;
};

TEST_F(ConfinedFiles, AllowsWhatIsInside) {
  fs::create_symlink("dot.png", root_ / "in/link.png");
  for (const fs::path& path : {fs::path("dot.png"), {"../in/link.png"}, root_ / "in/dot.png"}) {
    const LiveEntry entry = read_entry("scene: " + path.string(), Scenario(), files_);
    EXPECT_EQ(std::get<SceneChange>(entry.action).scene->file, root_ / "in/dot.png");
  }
  EXPECT_THAT(refusal_of_entry("scene: dot.png", {root_ / "in", std::vector<fs::path>()}),
              HasSubstr("allowed folders"));
}

TEST_F(ConfinedFiles, RefusesAlikeWhetherOrNotTheFileExists) {
  fs::create_symlink("../inner/dot.png", root_ / "in/link.png");
  fs::create_directory_symlink("../inner", root_ / "in/door");
  fs::create_directory(root_ / "in/album");
  fs::create_symlink("../../inner/dot.png", root_ / "in/album/1.png");
  const auto refusals = [&] {
    std::vector<std::string> all;
    for (const fs::path& path : {root_ / "inner/dot.png",
                                 {"../inner/dot.png"},
                                 {"link.png"},
                                 {"door/dot.png"},
                                 {"none/../link.png"},
                                 {"album"}}) {
      all.push_back(refusal_of_entry("scene: " + path.string(), files_));
      all.push_back(refusal_of_entry("scene: {layers: [picture: " + path.string() + "]}", files_));
    }
    return all;
  };
  const std::vector<std::string> while_it_exists = refusals();
  EXPECT_THAT(while_it_exists, testing::Each(HasSubstr("allowed folders")));
  fs::remove_all(root_ / "inner");
  EXPECT_EQ(refusals(), while_it_exists);
}

TEST_F(ConfinedFiles, AScenarioWithAbsolutePathsReadsFromAnywhere) {
  std::ofstream(root_ / "in/a.yaml") << "scene: ../inner/dot.png";
  const Scenario original = read_scenario(root_ / "in/a.yaml");
  EXPECT_THAT(write_scenario(original, Paths::relative), HasSubstr("\"../inner/dot.png\""));
  const Scenario replay = read_scenario_text(write_scenario(original, Paths::absolute), {});
  EXPECT_EQ(replay.scene.file, root_ / "inner/dot.png");
}

}  // namespace
}  // namespace ovcam::scenario
