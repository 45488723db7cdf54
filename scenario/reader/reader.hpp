// Scenario files in and out. Every function that reads throws ScenarioError with all that is wrong.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scenario/reader/error.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::scenario {

/// Where the files that scenes and layers name may be. The Scenario holds their absolute paths.
struct FileAccess {
  /// What a relative path starts from. Empty is the current folder.
  std::filesystem::path base;
  /// If set, a file must be inside one of these folders, with `..` and links followed; an empty
  /// list allows no file. The refusal is the same whether or not the file exists.
  std::optional<std::vector<std::filesystem::path>> confined_to;
};

/// Throws a plain InputError if the file cannot be read at all.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& file);

/// `text` is YAML or JSON, in any encoding that a file may have. Messages call it `name`.
[[nodiscard]] Scenario read_scenario_text(std::string text, const FileAccess& files,
                                          const std::string& name = "scenario");

struct LiveEntry {
  /// Empty if the text has no `at`.
  std::optional<Trigger> at;
  Action action;
};

/// One timeline entry for the camera of `scenario`.
[[nodiscard]] LiveEntry read_entry(std::string text, const Scenario& scenario,
                                   const FileAccess& files, const std::string& name = "entry");

enum class Paths {
  relative,  // to the folder of Scenario::file, so that the text is the same wherever that is
  absolute,  // so that the text can be saved anywhere
};

/// Canonical JSON: a scenario file that reads back to the same Scenario. Ends with a line feed.
[[nodiscard]] std::string write_scenario(const Scenario& scenario, Paths paths);

/// One entry as a line of canonical JSON, with absolute paths and no line feed.
[[nodiscard]] std::string write_entry(const Entry& entry);

/// The JSON Schema of a scenario file.
[[nodiscard]] std::string scenario_schema();

}  // namespace ovcam::scenario
