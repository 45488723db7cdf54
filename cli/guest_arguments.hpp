// The options that every subcommand with a guest has: `vm`, `hunt` and `shrink`.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/guest/machine.hpp"
#include "support/file_guard.hpp"

namespace ovcam::cli {

class GuestArguments {
 public:
  /// `own`, then those of the guest, then the rig's of these names, and last the command.
  [[nodiscard]] std::vector<Argument> arguments(std::vector<Argument> own,
                                                const std::vector<std::string_view>& rig_names);

  /// Throws InputError for options that do not go together.
  void check() const;
  /// It knows the kernel and the modules.
  [[nodiscard]] FileGuard guard_inputs() const;
  /// Finds or fetches the kernel, for cameras with these bridges. Throws InputError.
  void prepare(const std::vector<const emulator::BridgeModel*>& bridges);

  /// For a search, whose scenarios carry their --timeout, so that `ovcam vm` can repeat them.
  [[nodiscard]] scenario::Scenario load_scenario() const;

  /// The options that give `ovcam vm` the same guest, from any folder.
  [[nodiscard]] std::vector<std::string> guest_words() const { return words_; }

  vm::Plan plan;
  vm::Machine machine;

 private:
  void keep_words(std::vector<Argument>& arguments);

  std::vector<std::filesystem::path> kernel_;
  bool libv4l_ = false;
  std::vector<std::string> words_;
};

/// Every case of a search would log its faults, and the warnings that those are meant to cause.
/// Returns whether the user had asked for quiet.
[[nodiscard]] bool silence_cases();

/// Throws InputError unless `text` is such as "1/4". The first number counts from 1.
[[nodiscard]] std::pair<std::size_t, std::size_t> parse_shard(const std::string& text);

}  // namespace ovcam::cli
