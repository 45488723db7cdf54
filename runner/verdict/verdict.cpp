#include "runner/verdict/verdict.hpp"

#include <sstream>

#include <fmt/format.h>

#include "support/text.hpp"

namespace ovcam::runner {
namespace {

void append_indented(std::string& text, std::string_view label, const std::string& item) {
  std::istringstream lines(item);
  std::string indent = fmt::format("  {}", label);
  for (std::string line; std::getline(lines, line); indent = "    ") {
    text += indent + printable(line) + '\n';
  }
}

}  // namespace

std::string describe(const Verdict& verdict) {
  const std::string name = printable(verdict.name);
  std::string text = verdict.passed() && verdict.known_failures.empty()
                         ? fmt::format("PASS {}\n", name)
                         : fmt::format("{} {} (seed {})\n", verdict.passed() ? "KNOWN" : "FAIL",
                                       name, verdict.seed);
  for (const Failure& failure : verdict.failures) {
    append_indented(text, "", failure.evidence);
    // The line of an unmet expectation begins with its signature.
    if (failure.kind != FailureKind::expectation) {
      text += fmt::format("    {}\n", title_of(failure));
    }
  }
  for (const Failure& failure : verdict.known_failures) {
    append_indented(text, "known: ", title_of(failure));
  }
  for (const std::string& note : verdict.notes) {
    append_indented(text, "note: ", note);
  }
  return text;
}

}  // namespace ovcam::runner
