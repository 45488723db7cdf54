// Whether a scenario passed, and why not.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "runner/verdict/failure.hpp"

namespace ovcam::runner {

struct Verdict {
  /// The scenario's title.
  std::string name;
  std::uint64_t seed = 0;
  std::vector<Failure> failures;
  /// Worth knowing but no failure, such as a fault that never fired.
  std::vector<std::string> notes;
  std::chrono::milliseconds elapsed{0};
  /// For JUnit's <system-out>, such as a part of the kernel's log.
  std::string output;

  [[nodiscard]] bool passed() const { return failures.empty(); }
};

/// "PASS name" or "FAIL name (seed N)", then each failure and note, indented. It ends with a
/// newline, and is safe to print to a terminal.
[[nodiscard]] std::string describe(const Verdict& verdict);

}  // namespace ovcam::runner
