// Whether a scenario passed, and why not.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runner/verdict/failure.hpp"
#include "runner/verdict/grade.hpp"

namespace ovcam::runner {

struct Verdict {
  /// The scenario's title, with more where two cases of a run have the same.
  std::string name;
  std::uint64_t seed = 0;
  std::vector<Failure> failures;
  /// Those that a baseline holds, which fail nothing.
  std::vector<Failure> known_failures;
  /// Only `ovcam vm` gives one.
  std::optional<Grade> grade;
  /// Worth knowing but no failure, such as a fault that never fired.
  std::vector<std::string> notes;
  std::chrono::milliseconds elapsed{0};
  /// For JUnit's <system-out>, such as a part of the kernel's log.
  std::string output;

  [[nodiscard]] bool passed() const { return failures.empty(); }
};

/// "PASS name", "FAIL name (seed N)" or "KNOWN name (seed N)", then each failure and note,
/// indented. It ends with a newline, and is safe to print to a terminal.
[[nodiscard]] std::string describe(const Verdict& verdict);

}  // namespace ovcam::runner
