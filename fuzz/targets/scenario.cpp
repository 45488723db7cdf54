// A scenario file, and the same text as a live entry. What is accepted must print and read back.
#include "fuzz/harness/target.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::fuzz {
namespace {

void fuzz_scenario(ByteView bytes) {
  using namespace scenario;
  const FileAccess no_files{.confined_to = std::vector<std::filesystem::path>()};
  try {
    const LiveEntry entry = read_entry(text_of(bytes), Scenario(), no_files);
    require(!write_entry({entry.at.value_or(AtAttach{}), entry.action}).empty(), "an entry prints");
  } catch (const ScenarioError&) {
    // Most texts are no entry.
  }

  std::string printed;
  try {
    printed = write_scenario(read_scenario_text(text_of(bytes), no_files), Paths::absolute);
  } catch (const ScenarioError& error) {
    require(!error.problems().empty(), "a refusal has a reason");
    for (const Problem& problem : error.problems()) {
      require(problem.line >= 1 && problem.column >= 1, "a problem has a place");
    }
    return;
  }
  require(write_scenario(read_scenario_text(printed, no_files), Paths::absolute) == printed,
          "the canonical form reads back to itself");
}

const Target scenario_target("scenario", fuzz_scenario);

}  // namespace
}  // namespace ovcam::fuzz
