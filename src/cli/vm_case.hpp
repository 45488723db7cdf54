// The scenarios of `ovcam vm`, one at a time: its cameras, its guest and its verdict.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cli/rig_options.hpp"
#include "scenario/scenario.hpp"
#include "scenario/verdict/verdict.hpp"
#include "support/orphans.hpp"
#include "vm/guest/guest.hpp"
#include "vm/guest/reserved_port.hpp"

namespace ovcam::cli {

/// What every guest is to do.
struct VmPlan {
  std::vector<std::string> command;
  bool shell = false;
  /// A guest that is still fit takes the next scenario too.
  bool reuse = false;
  /// A library for LD_PRELOAD, or empty.
  std::filesystem::path preload;
  RigOptions rig;

  [[nodiscard]] bool exercises() const { return command.empty() && !shell; }
};

struct VmCase {
  scenario::Scenario scenario;
  /// Within --out. Empty for that folder itself.
  std::filesystem::path out_folder;
};

class VmRunner {
 public:
  VmRunner(vm::Machine machine, VmPlan plan)
      : machine_(std::move(machine)), plan_(std::move(plan)) {}

  [[nodiscard]] scenario::Verdict run(const VmCase& test);

 private:
  vm::Machine machine_;
  VmPlan plan_;
  /// The only one that a guest can reach, so every scenario's server takes it.
  vm::ReservedPort port_;
  /// For the programs that carry the guest's connections.
  std::optional<OrphanKeeper> orphans_;
  std::optional<vm::Guest> guest_;
};

}  // namespace ovcam::cli
