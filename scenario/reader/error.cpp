#include "scenario/reader/error.hpp"

#include <utility>

#include <fmt/format.h>

#include "support/text.hpp"

namespace ovcam::scenario {
namespace {

std::string one_line_each(const std::vector<Problem>& problems) {
  std::string lines;
  for (const Problem& problem : problems) {
    lines += fmt::format("{}{}:{}:{}: {}", lines.empty() ? "" : "\n", printable(problem.file),
                         problem.line, problem.column, printable(problem.message));
  }
  return lines;
}

}  // namespace

ScenarioError::ScenarioError(std::vector<Problem> problems)
    : InputError(one_line_each(problems)), problems_(std::move(problems)) {}

}  // namespace ovcam::scenario
