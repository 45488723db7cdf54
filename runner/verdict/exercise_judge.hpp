// Decides which of the flaws that the exercise saw in one camera are the driver's.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "runner/verdict/failure.hpp"
#include "runner/verdict/grade.hpp"
#include "runner/verdict/history.hpp"
#include "runner/verdict/pictures/sample_check.hpp"
#include "runner/vm/exercise/record.hpp"

namespace ovcam::runner {

struct ExerciseResult {
  Grade grade = Grade::clean;
  std::vector<Failure> failures;
  std::vector<std::string> notes;
  /// What was checked and what a fault excused, for the report's output.
  std::vector<std::string> details;
  /// The first that is a failure.
  std::optional<WrongPicture> wrong_picture;
  /// The frames that the first stream lacks at its start, which a driver may drop on purpose.
  std::int64_t skipped = 0;
  /// The streams that had a wrong picture, excused or not.
  std::set<vm::StreamRecord::Phase> wrong_streams;
};

/// `streams` are one camera's. A flaw is a failure unless it came after the first strike of a
/// fault.
[[nodiscard]] ExerciseResult judge_exercise(std::span<const vm::StreamRecord> streams,
                                            const History& history, bool is_test_card);

}  // namespace ovcam::runner
