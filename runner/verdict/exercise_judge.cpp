#include "runner/verdict/exercise_judge.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/vm/exercise/exercise.hpp"

namespace ovcam::runner {
namespace {

using StreamPhase = vm::StreamRecord::Phase;
using FlawType = vm::Flaw::Type;

std::string_view phase_words(StreamPhase phase) {
  return vm::step_of(phase).when;
}

class ExerciseJudge {
 public:
  ExerciseJudge(std::span<const vm::StreamRecord> streams, const History& history)
      : streams_(streams), history_(history) {}

  ExerciseResult judge(bool is_test_card) {
    for (const vm::StreamRecord& stream : streams_) {
      for (const vm::Flaw& flaw : stream.flaws) {
        judge_flaw(stream, flaw);
      }
      if (stream.phase == StreamPhase::first) {
        result_.skipped = stream.first_number.value_or(0);
      }
      if (stream.phase != StreamPhase::controls) {
        judge_pictures(stream, check_pictures(stream, history_, is_test_card));
      } else if (result_.failures.empty()) {
        judge_controls(check_controls(stream, history_));
      }
    }
    result_.notes.assign(notes_.begin(), notes_.end());
    return std::move(result_);
  }

 private:
  /// Whether a fault had struck by the time of that frame of `stream`, for all that can be shown.
  [[nodiscard]] bool is_excused(const vm::StreamRecord& stream, std::optional<std::int64_t> number,
                                std::optional<std::int64_t> place) const {
    // With no stamp a frame's number is its place, but for the few that a driver drops at first.
    constexpr std::int64_t most_skipped = 3;
    if (!history_.strike) {
      return false;
    }
    if (stream.phase == StreamPhase::first && !number) {
      // A call leaves no mark in the stream, but it came before the restart's first frame.
      number = place ? std::optional(*place + most_skipped) : streams_.back().first_number;
      if (!place && &stream == &streams_.back()) {
        return true;
      }
    }
    return !number || *number >= history_.strike->frame;
  }

  /// True if it is a failure.
  bool settle(bool excused, Failure failure, Grade grade) {
    result_.grade = std::max(result_.grade, grade);
    if (excused) {
      result_.details.push_back(fmt::format("excused by the fault {}: {}",
                                            history_.strike.value_or(History::Strike{}).fault,
                                            failure.signature));
    } else {
      result_.failures.push_back(std::move(failure));
    }
    return !excused;
  }

  [[nodiscard]] std::string circumstance() const {
    return history_.strike ? fmt::format("before the fault {} fired", history_.strike->fault)
                           : "with no fault in play";
  }

  void judge_flaw(const vm::StreamRecord& stream, const vm::Flaw& flaw) {
    const bool is_of_frames =
        flaw.type != FlawType::failed_call && flaw.type != FlawType::no_device;
    const bool excused =
        is_excused(stream, flaw.number, is_of_frames ? std::optional(flaw.place) : std::nullopt);
    const std::string signature = fmt::format("{} {}", flaw.text, phase_words(stream.phase));
    const std::string evidence =
        fmt::format("the driver did not stream flawlessly, {}\n{}: {}", circumstance(),
                    phase_words(stream.phase), stream.summary);
    if (flaw.type == FlawType::no_device) {
      settle(excused, {FailureKind::no_device, signature, evidence}, Grade::refused);
      return;
    }
    settle(excused, {FailureKind::bad_stream, signature, evidence},
           grade_of(stream, flaw.misleads));
  }

  static Grade grade_of(const vm::StreamRecord& stream, bool misleads) {
    return stream.phase == StreamPhase::restart ? Grade::no_recovery
           : misleads                           ? Grade::damaged_frames
                                                : Grade::recovered;
  }

  void judge_pictures(const vm::StreamRecord& stream, SampleFindings found) {
    notes_.merge(found.notes);
    result_.details.push_back(fmt::format("compared {} pictures with the scene {}", found.compared,
                                          phase_words(stream.phase)));
    if (!found.wrong) {
      return;
    }
    result_.wrong_streams.insert(stream.phase);
    const WrongPicture& wrong = *found.wrong;
    const std::string signature = fmt::format("{} at {}x{}", wrong.difference.what,
                                              wrong.seen.y.width(), wrong.seen.y.height());
    const std::string evidence =
        fmt::format("{}, {}\nframe {} {}\n{}", signature, circumstance(), wrong.place,
                    phase_words(stream.phase), wrong.difference.detail);
    if (settle(is_excused(stream, wrong.number, wrong.place),
               {FailureKind::wrong_picture, signature, evidence}, grade_of(stream, true)) &&
        !result_.wrong_picture) {
      result_.wrong_picture = std::move(found.wrong);
    }
  }

  void judge_controls(SampleFindings found) {
    notes_.merge(found.notes);
    result_.failures = std::move(found.failures);
    if (!found.controls.empty()) {
      result_.details.push_back(
          fmt::format("checked the controls {}", fmt::join(found.controls, ", ")));
    }
  }

  std::span<const vm::StreamRecord> streams_;
  const History& history_;
  ExerciseResult result_;
  std::set<std::string> notes_;
};

}  // namespace

ExerciseResult judge_exercise(std::span<const vm::StreamRecord> streams, const History& history,
                              bool is_test_card) {
  return ExerciseJudge(streams, history).judge(is_test_card);
}

}  // namespace ovcam::runner
