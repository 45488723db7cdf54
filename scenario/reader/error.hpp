// What is wrong with a scenario, and where.
#pragma once

#include <string>
#include <vector>

#include "support/error.hpp"

namespace ovcam::scenario {

struct Problem {
  std::string file;
  /// Both count from 1. A column is a character, not a byte.
  int line = 1;
  int column = 1;
  std::string message;
};

/// what() has a line `file:line:column: message` for each problem, in the order of the file.
class ScenarioError : public InputError {
 public:
  explicit ScenarioError(std::vector<Problem> problems);
  [[nodiscard]] const std::vector<Problem>& problems() const { return problems_; }

 private:
  std::vector<Problem> problems_;
};

}  // namespace ovcam::scenario
