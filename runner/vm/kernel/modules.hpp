// The modules that a guest loads, each after those that it depends on.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "emulator/board/bridges.hpp"
#include "runner/vm/kernel/controllers.hpp"
#include "runner/vm/kernel/kernel.hpp"

namespace ovcam::vm {

struct Module {
  /// With underscores, as the kernel spells it.
  std::string name;
  /// The uncompressed .ko file.
  std::string content;
  /// "NAME=VALUE" each.
  std::vector<std::string> parameters;

  void fields(auto&& visit) { visit(name, content, parameters); }
};

struct ModulePlan {
  /// Those that stay loaded: for the host's files and the cameras, and those of the kernel's own
  /// that the driver needs, such as videodev.
  std::vector<Module> base;
  /// Those under test: the user's, gspca's, and any that needs one of these. They are loaded once
  /// the cameras are attached, and unloaded after each job.
  std::vector<Module> driver;
};

struct DriverChoice {
  /// Those of the cameras' bridges.
  std::set<emulator::LinuxDriver> stock;
  /// They replace the stock ones.
  std::vector<std::filesystem::path> own;
  /// The cameras are left to a program.
  bool none = false;
};

/// Of `parameters`, each "MODULE.NAME=VALUE" goes to its module. Throws InputError, naming the
/// kernel options that are missing.
[[nodiscard]] ModulePlan plan_modules(const Kernel& kernel, const Controller& controller,
                                      const DriverChoice& choice,
                                      const std::vector<std::string>& parameters);

}  // namespace ovcam::vm
