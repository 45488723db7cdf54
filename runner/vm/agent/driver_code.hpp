// The driver's modules in the guest: where their code is, and their unloading.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <sys/types.h>

#include "runner/vm/reports/stack.hpp"

namespace ovcam::vm::agent {

/// No code of the kernel itself lies this high.
inline constexpr std::uint64_t first_module_address = 0xffff'ffff'a000'0000;

struct LoadedModule {
  std::string name;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
};
[[nodiscard]] std::vector<LoadedModule> loaded_modules();

/// What tells the driver's frames from others, also after it is unloaded.
struct DriverCode {
  /// In the order in which they can be unloaded.
  std::vector<std::string> modules;
  /// The start and the end of each, wherever it has been loaded.
  std::set<std::pair<std::uint64_t, std::uint64_t>> ranges;
  /// The task that loaded them.
  pid_t loader = 0;

  [[nodiscard]] bool contains(std::uint64_t address) const;
  /// The innermost frame that is the driver's, in a stack of this task, or else the stack's end.
  [[nodiscard]] CallStack::const_iterator find_in(const CallStack& stack, pid_t task) const;

  /// Adds to `ranges`, and tells the host the addresses of the modules' code and data.
  void locate();

  /// No process may be left that could use them. If one stays loaded, it says why.
  [[nodiscard]] bool unload() const;
};

}  // namespace ovcam::vm::agent
