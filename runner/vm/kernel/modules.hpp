// The modules that a guest loads, each after those that it depends on.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "emulator/board/bridges.hpp"
#include "runner/vm/kernel/kernel.hpp"

namespace ovcam::vm {

struct Module {
  /// With underscores, as the kernel spells it.
  std::string name;
  /// The uncompressed .ko file.
  std::string content;
  /// "NAME=VALUE" each.
  std::vector<std::string> parameters;
};

struct ModulePlan {
  /// What the guest needs to reach the host's files and the cameras.
  std::vector<Module> base;
  /// The kernel's own that the driver needs, such as videodev. They stay loaded.
  std::vector<Module> libraries;
  /// Those under test: the user's, gspca's, and any that needs one of these. They are loaded once
  /// the cameras are attached, and unloaded after each job.
  std::vector<Module> driver;
};

/// `own` replace the `stock` drivers. Of `parameters`, each "MODULE.NAME=VALUE" goes to its module.
/// Throws InputError, naming the kernel options that are missing.
[[nodiscard]] ModulePlan plan_modules(const Kernel& kernel,
                                      const std::set<emulator::LinuxDriver>& stock,
                                      const std::vector<std::filesystem::path>& own,
                                      const std::vector<std::string>& parameters);

}  // namespace ovcam::vm
