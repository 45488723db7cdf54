// The lines with which the kernel, or the guest's agent, begins to report something wrong.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "runner/verdict/failure.hpp"

namespace ovcam::vm {

struct Symptom {
  /// The line has this start and, further on, this text.
  std::string_view start;
  std::string_view text;
  runner::FailureKind kind;
  /// Opens the evidence: "the kernel warned".
  std::string_view meaning;
  /// The signature. What is in brackets is left out if no function is known for its "{}".
  std::string_view signature;
  /// Other symptoms' lines follow as parts of the same report, before its stack.
  bool has_sequel = false;
};

/// For a line of the log without its time stamp. Null if it shows nothing wrong.
[[nodiscard]] const Symptom* symptom_in(std::string_view message);

struct Taint {
  int bit;
  char letter;
  runner::FailureKind kind;
  std::string_view meaning;
};

/// Those of the kernel's taint flags that mean trouble. An unsigned module, say, does not.
[[nodiscard]] std::vector<Taint> serious_taints(std::uint64_t flags);

}  // namespace ovcam::vm
