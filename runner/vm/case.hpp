// One scenario of `ovcam vm`, and what its guest is to do.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runner/rig_options.hpp"
#include "runner/vm/link/orders.hpp"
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
  /// Its `pcap` and `vcd` are those of the whole run: see Case.
  runner::RigOptions rig;
  /// Without one, each scenario gets USB/IP unless it needs more.
  const Controller* controller = nullptr;
  Inquiries inquiries;
  /// The cases are part of a search: they print nothing, and have no test-card run.
  bool is_search = false;
  /// See Job.
  std::optional<std::chrono::milliseconds> patience;

  [[nodiscard]] bool exercises() const { return command.empty() && !shell; }
};

struct Case {
  scenario::Scenario scenario;
  /// Within --out. Empty for that folder itself.
  std::filesystem::path out_folder;
  /// For reports. Empty for the scenario's title.
  std::string name;
  std::optional<std::filesystem::path> pcap;
  std::optional<std::filesystem::path> vcd;
};

/// What one job in a guest runs.
enum class Task { own_command, exercise, exercise_with_controls };

}  // namespace ovcam::vm
