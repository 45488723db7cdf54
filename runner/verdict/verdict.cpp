#include "runner/verdict/verdict.hpp"

#include <sstream>

#include <fmt/core.h>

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
  std::string text =
      verdict.passed() ? fmt::format("PASS {}\n", printable(verdict.name))
                       : fmt::format("FAIL {} (seed {})\n", printable(verdict.name), verdict.seed);
  for (const std::string& failure : verdict.failures) {
    append_indented(text, "", failure);
  }
  for (const std::string& note : verdict.notes) {
    append_indented(text, "note: ", note);
  }
  return text;
}

}  // namespace ovcam::runner
