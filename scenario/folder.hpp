// The files behind a SCENARIO argument.
#pragma once

#include <filesystem>
#include <vector>

namespace ovcam::scenario {

/// A folder stands for its scenarios, in the order of their names, and anything else for itself.
/// Warns of the JSON files and subfolders that it leaves out. Throws InputError for a folder that
/// has none.
[[nodiscard]] std::vector<std::filesystem::path> scenario_files(const std::filesystem::path& given);

}  // namespace ovcam::scenario
