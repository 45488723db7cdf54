#include "runner/verdict/failure.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "support/text.hpp"

namespace ovcam::runner {
namespace {

/// In the order of FailureKind.
constexpr auto kind_names = std::to_array<std::string_view>(
    {"crash", "hang", "corruption", "warning", "leak", "swallowed-error", "no-recovery",
     "command-failed", "expectation", "not-attached", "no-device", "mistake", "bad-stream",
     "wrong-picture", "wrong-control", "regression", "incomplete"});
static_assert(kind_names.size() == static_cast<std::size_t>(FailureKind::incomplete) + 1);

}  // namespace

std::string_view name_of(FailureKind kind) {
  return kind_names.at(static_cast<std::size_t>(kind));
}

std::optional<FailureKind> find_failure_kind(std::string_view name) {
  const auto* found = std::ranges::find(kind_names, name);
  if (found == kind_names.end()) {
    return std::nullopt;
  }
  return static_cast<FailureKind>(found - kind_names.begin());
}

std::string title_of(const Failure& failure) {
  return fmt::format("[{}] {}", name_of(failure.kind), printable(failure.signature));
}

Failure plain_failure(FailureKind kind, const std::string& line) {
  return {kind, line, line};
}

Failure failed_command(int status) {
  const std::string signature = "exit status " + std::to_string(status);
  return {FailureKind::command_failed, signature, "the command ended with " + signature};
}

}  // namespace ovcam::runner
