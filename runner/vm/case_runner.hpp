// The scenarios of `ovcam vm`, one at a time: its cameras, its guest and its verdict.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "runner/rig_options.hpp"
#include "runner/verdict/verdict.hpp"
#include "runner/vm/guest/guest.hpp"
#include "runner/vm/guest/reserved_port.hpp"
#include "scenario/scenario.hpp"
#include "support/orphans.hpp"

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
};

class CaseRunner {
 public:
  CaseRunner(Machine machine, Plan plan) : machine_(std::move(machine)), plan_(std::move(plan)) {}

  [[nodiscard]] runner::Verdict run(const Case& test);

 private:
  Machine machine_;
  Plan plan_;
  /// The only one that a guest can reach, so every scenario's server takes it.
  ReservedPort port_;
  /// For the programs that carry the guest's connections.
  std::optional<OrphanKeeper> orphans_;
  std::optional<Guest> guest_;
};

}  // namespace ovcam::vm
