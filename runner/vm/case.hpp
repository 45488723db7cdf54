// One scenario of `ovcam vm`, and what its guest is to do.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runner/rig_options.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::vm {

/// What every guest is to do.
struct Plan {
  std::vector<std::string> command;
  bool shell = false;
  /// A guest that is still fit takes the next scenario too.
  bool reuse = false;
  /// A library for LD_PRELOAD, or empty.
  std::filesystem::path preload;
  runner::RigOptions rig;

  [[nodiscard]] bool exercises() const { return command.empty() && !shell; }
};

struct Case {
  scenario::Scenario scenario;
  /// Within --out. Empty for that folder itself.
  std::filesystem::path out_folder;
  /// For reports. Empty for the scenario's title.
  std::string name;
};

/// What one job in a guest runs.
enum class Task { own_command, exercise, exercise_with_controls };

}  // namespace ovcam::vm
