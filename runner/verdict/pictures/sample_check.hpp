// Holds the frames that the exercise kept against what the camera filmed.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "runner/verdict/failure.hpp"
#include "runner/verdict/history.hpp"
#include "runner/verdict/pictures/scene_check.hpp"
#include "runner/vm/exercise/record.hpp"

namespace ovcam::runner {

struct WrongPicture {
  Picture seen;
  PictureDifference difference;
  /// In its stream, and by its stamp if it has one.
  std::int64_t place = 0;
  std::optional<std::int64_t> number;
};

struct SampleFindings {
  /// How many pictures were compared with the scene, and the first that differs.
  int compared = 0;
  std::optional<WrongPicture> wrong;
  /// The names of the controls that were checked, and what is wrong with them.
  std::vector<std::string> controls;
  std::vector<Failure> failures;
  /// What could not be checked, and why.
  std::set<std::string> notes;
};

/// For the first stream and the restart.
[[nodiscard]] SampleFindings check_pictures(const vm::StreamRecord& stream, const History& history,
                                            bool is_test_card);

/// For the stream of the controls, which must have run to its end.
[[nodiscard]] SampleFindings check_controls(const vm::StreamRecord& stream, const History& history);

}  // namespace ovcam::runner
