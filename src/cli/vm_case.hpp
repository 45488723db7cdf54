// One scenario of `ovcam vm`: its cameras, its guest and its verdict.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/rig_options.hpp"
#include "scenario/scenario.hpp"
#include "scenario/verdict/verdict.hpp"
#include "vm/guest/guest.hpp"

namespace ovcam::cli {

/// What every guest is to do.
struct VmPlan {
  std::vector<std::string> command;
  bool shell = false;
  /// A library for LD_PRELOAD, or empty.
  std::filesystem::path preload;
  RigOptions rig;

  [[nodiscard]] bool exercises() const { return command.empty() && !shell; }
};

struct VmCase {
  scenario::Scenario scenario;
  /// May be empty.
  std::filesystem::path out;
};

[[nodiscard]] scenario::Verdict run_case(vm::Machine& machine, const VmPlan& plan,
                                         const VmCase& test);

}  // namespace ovcam::cli
