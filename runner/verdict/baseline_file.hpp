// A baseline as a YAML file. docs/verdicts.md gives the format.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "runner/verdict/baseline.hpp"

namespace ovcam::runner {

/// These throw InputError, with the line of what is wrong.
[[nodiscard]] Baseline parse_baseline(const std::string& text, const std::string& name);
[[nodiscard]] Baseline read_baseline(const std::filesystem::path& path);

[[nodiscard]] std::string baseline_text(const Baseline& baseline);

/// Throws InputError if the file holds something else, or its folder cannot be written to.
void check_baseline_place(const std::filesystem::path& path);

/// Records the verdicts in the file, and keeps its other entries. So the shards of a suite can
/// share one, also at the same time.
void save_baseline(const std::filesystem::path& path, std::span<const Verdict> verdicts);

}  // namespace ovcam::runner
