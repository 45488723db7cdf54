// Makes one verdict of all that a guest and its cameras tell of a job.
#pragma once

#include <deque>
#include <optional>

#include "runner/rig.hpp"
#include "runner/verdict/history.hpp"
#include "runner/verdict/pictures/sample_check.hpp"
#include "runner/verdict/verdict.hpp"
#include "runner/vm/case.hpp"
#include "runner/vm/exercise/monitor.hpp"
#include "runner/vm/guest/guest.hpp"

namespace ovcam::vm {

struct Judgement {
  runner::Verdict verdict;
  /// A camera sent frames, so a driver took it.
  bool streamed = false;
  /// A camera that the user's command did not use has no driver, and a fault may be the cause.
  bool fault_may_explain_no_driver = false;
  /// The frames that a first stream lacks at its start. The most of any camera that a fault struck,
  /// or of all if the scenario has no fault.
  std::int64_t skipped = 0;
  std::optional<runner::WrongPicture> wrong_picture;

  // What it was made from, for a search.
  Outcome outcome;
  /// The streams have no samples.
  ExerciseLog exercise;
  /// The first camera's, at the end.
  scenario::Tally tally;
  /// Of the entries whose faults struck any camera.
  std::set<int> struck_lines;
};

/// All that is known of a job, but for the cameras' own state.
struct JobRecord {
  Task task;
  /// Fails a camera that no driver took and that the user's own command did not stream from.
  bool needs_driver;
  /// Those that the exercise was to run.
  std::set<scenario::Routine> routines;
  ExerciseLog exercise;
  /// One for each camera.
  const std::deque<runner::HistoryRecorder>& histories;
  const Outcome& outcome;
};

[[nodiscard]] Judgement judge_job(const JobRecord& record, runner::Rig::Cameras cameras);

[[nodiscard]] bool has_faults(const scenario::Scenario& scenario);

}  // namespace ovcam::vm
