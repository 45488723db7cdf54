#include "runner/vm/case_judge.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "runner/verdict/exercise_judge.hpp"
#include "runner/verdict/handling_judge.hpp"
#include "runner/verdict/judge.hpp"
#include "runner/vm/exercise/exercise.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

using runner::Failure;
using runner::FailureKind;
using runner::Grade;

Failure failure_of(const CameraProblem& problem) {
  constexpr std::array<std::pair<FailureKind, const char*>, 4> by_step = {{
      {FailureKind::not_attached, "the camera could not be attached"},
      {FailureKind::not_attached, "the kernel did not enumerate the camera"},
      {FailureKind::no_device, "no driver took the camera"},
      {FailureKind::no_device, "the driver made no video device"},
  }};
  const auto& [kind, words] = by_step.at(static_cast<std::size_t>(problem.step));
  return {kind, words,
          problem.reason.empty() ? words : fmt::format("{}: {}", words, problem.reason)};
}

/// Judges one camera at a time into the job's verdict.
class JobJudge {
 public:
  explicit JobJudge(const JobRecord& record)
      : record_(record), task_(record.task), outcome_(record.outcome) {
    const bool ended = task_ == Task::own_command ? outcome_.status.has_value()
                                                  : outcome_.status.value_or(-1) == exit_good ||
                                                        outcome_.status == exit_failed;
    result_.verdict.grade = !ended                       ? Grade::unfinished
                            : task_ == Task::own_command ? Grade::completed
                                                         : Grade::clean;
    result_.verdict.failures = outcome_.failures;
    // The exercise's own status only says that its record has a flaw.
    if (const int status = outcome_.status.value_or(0);
        status != 0 && (task_ == Task::own_command || !ended)) {
      result_.verdict.failures.push_back(runner::failed_command(status));
    }
  }

  [[nodiscard]] const CameraProblem* problem_of(const camera::Camera& camera) const {
    const auto found =
        std::ranges::find(outcome_.camera_problems, camera.name(), &CameraProblem::busid);
    return found == outcome_.camera_problems.end() ? nullptr : &*found;
  }

  /// `device` is its place among the exercise's devices.
  void judge(const camera::Camera& camera, const runner::History& history, int device) {
    prefix_ = runner::camera_prefix(camera);
    const scenario::Tally tally = camera.status().tally;
    result_.streamed = result_.streamed || tally.frames_sent > 0;
    const CameraProblem* problem = problem_of(camera);
    const bool is_explained = history.strike && history.strike->before_any_frame;
    if (problem != nullptr && problem->step <= CameraProblem::Step::enumeration && !is_explained) {
      fail(failure_of(*problem));
      lower_to(Grade::refused);
    } else if (task_ != Task::own_command) {
      judge_mistakes(camera, history);
      judge_streams(camera, history, device, problem);
    } else if (problem != nullptr && problem->step <= CameraProblem::Step::binding &&
               tally.frames_sent == 0) {
      lower_to(Grade::refused);
      result_.fault_may_explain_no_driver |= is_explained;
      if (!is_explained && record_.needs_driver) {
        fail(failure_of(*problem));
      } else {
        note(failure_of(*problem).evidence);
      }
    }
    if (task_ == Task::own_command) {
      runner::note_mistakes(camera, result_.verdict);
    } else if (task_ == Task::exercise_with_controls && result_.verdict.passed()) {
      judge_ending(tally);
    }
  }

  [[nodiscard]] Judgement take() { return std::move(result_); }

 private:
  void fail(Failure failure) {
    failure.evidence.insert(0, prefix_);
    result_.verdict.failures.push_back(std::move(failure));
  }
  void note(const std::string& text) { result_.verdict.notes.push_back(prefix_ + text); }
  void lower_to(Grade grade) {
    result_.verdict.grade = std::max(result_.verdict.grade, std::optional(grade));
  }

  void judge_mistakes(const camera::Camera& camera, const runner::History& history) {
    if (runner::expects_mistakes(camera.scenario())) {
      return;
    }
    for (const runner::History::Mistake& mistake : history.mistakes) {
      const std::string text = fmt::format("driver mistake: {}: {}", mistake.rule, mistake.message);
      if (mistake.after_strike) {
        note(text);
      } else {
        fail({FailureKind::mistake, mistake.rule, text});
      }
    }
  }

  void judge_streams(const camera::Camera& camera, const runner::History& history, int device,
                     const CameraProblem* problem) {
    const auto own =
        std::ranges::equal_range(record_.exercise.streams, device, {}, &StreamRecord::device);
    if (!is_whole(own) && result_.verdict.grade != Grade::unfinished) {
      fail(plain_failure(FailureKind::incomplete,
                         "the record of the exercise did not reach the host"));
    }
    runner::ExerciseResult seen =
        runner::judge_exercise(own, history, task_ == Task::exercise_with_controls);
    std::vector<CallMark> calls;
    std::ranges::copy_if(record_.exercise.calls, std::back_inserter(calls),
                         [device](const CallMark& call) { return call.device == device; });
    std::ranges::move(runner::judge_handling({camera.scenario().expect, own, seen.wrong_streams,
                                              calls, camera.faults(), outcome_.failed_request}),
                      std::back_inserter(seen.failures));
    lower_to(seen.grade);
    for (Failure& failure : seen.failures) {
      if (failure.kind == FailureKind::no_device && problem != nullptr) {
        failure.evidence += '\n' + failure_of(*problem).evidence;
      }
      fail(std::move(failure));
    }
    std::ranges::for_each(seen.notes, [this](const std::string& text) { note(text); });
    for (const std::string& detail : seen.details) {
      result_.verdict.output += fmt::format("{}{}\n", prefix_, detail);
    }
    if (history.strike || !has_faults(camera.scenario())) {
      result_.skipped = std::max(result_.skipped, seen.skipped);
    }
    if (!result_.wrong_picture) {
      result_.wrong_picture = std::move(seen.wrong_picture);
    }
  }

  /// It ends with a flaw, or with the last stream of the routine.
  [[nodiscard]] bool is_whole(std::span<const StreamRecord> streams) const {
    const ExerciseOptions options{.routines = record_.routines,
                                  .tries_controls = task_ == Task::exercise_with_controls};
    const auto planned = std::ranges::count_if(
        exercise_steps(), [&](const Step& step) { return step.is_planned(options); });
    const auto is_flawed = [](const StreamRecord& stream) { return !stream.flaws.empty(); };
    return std::ssize(streams) == planned || std::ranges::any_of(streams, is_flawed);
  }

  void judge_ending(const scenario::Tally& tally) {
    if (!tally.stream_stopped) {
      fail(plain_failure(FailureKind::mistake, "the driver left the stream running"));
    }
    if (!tally.led_off) {
      note("the driver left the LED on");
    }
  }

  const JobRecord& record_;
  Task task_;
  const Outcome& outcome_;
  Judgement result_;
  std::string prefix_;
};

}  // namespace

bool has_faults(const scenario::Scenario& scenario) {
  return std::ranges::any_of(scenario.timeline, [](const scenario::Entry& entry) {
    return std::holds_alternative<faults::FaultSpec>(entry.action);
  });
}

Judgement judge_job(const JobRecord& record, runner::Rig::Cameras cameras) {
  const Outcome& outcome = record.outcome;
  JobJudge judge(record);
  bool any_faults = false;
  bool struck = false;
  for (std::size_t at = 0; at < cameras.size(); ++at) {
    const runner::History& history = record.histories[at].history();
    judge.judge(*cameras[at], history, static_cast<int>(at));
    any_faults = any_faults || has_faults(cameras[at]->scenario());
    struck = struck || history.strike;
  }
  Judgement result = judge.take();
  const runner::Verdict seen = std::move(result.verdict);

  const scenario::Scenario& scenario = cameras.front()->scenario();
  runner::Verdict& verdict = result.verdict = runner::judge(scenario, cameras, outcome.driver_log);
  verdict.failures.insert(verdict.failures.begin(), seen.failures.begin(), seen.failures.end());
  for (const auto* notes : {&seen.notes, &outcome.notes}) {
    verdict.notes.insert(verdict.notes.end(), notes->begin(), notes->end());
  }
  const bool is_idle = seen.grade <= Grade::clean && any_faults && !struck;
  verdict.grade = is_idle ? Grade::never_struck : seen.grade;
  verdict.output =
      fmt::format("{}{}\nkernel log:\n{}", outcome.last_output, seen.output, outcome.driver_log);
  if (record.task == Task::own_command) {
    runner::note_no_exercise(scenario, verdict);
  }
  result.exercise.calls = record.exercise.calls;
  std::ranges::transform(record.exercise.streams, std::back_inserter(result.exercise.streams),
                         &StreamRecord::without_samples);
  result.tally = cameras.front()->status().tally;
  for (const auto& camera : cameras) {
    for (const camera::FaultReport& fault : camera->faults()) {
      if (fault.strikes > 0) {
        result.struck_lines.insert(fault.line);
      }
    }
  }
  return result;
}

}  // namespace ovcam::vm
