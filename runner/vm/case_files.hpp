// The files that a case leaves under --out.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "runner/vm/case_judge.hpp"
#include "support/file_guard.hpp"

namespace ovcam::vm {

/// Those of one job. A test-card run's lie beside the case's own, and their names have a prefix.
class JobFiles {
 public:
  /// Job 0 is the case's own. Its test-card runs, one for each kind of camera, count from 1.
  JobFiles(const std::filesystem::path& folder, int job);

  [[nodiscard]] std::filesystem::path trace() const;
  /// A file that cannot be written becomes a failure of the `judgement`.
  void save(const Outcome& outcome, Judgement& judgement) const;

 private:
  std::string prefix_;
};

/// Adds every file that a case may leave in `folder`.
void guard_case_files(FileGuard& guard, const std::filesystem::path& folder,
                      const scenario::Scenario& scenario);
/// Makes the folder, and removes an earlier run's files. Throws InputError.
void prepare_case_folder(const std::filesystem::path& folder, const scenario::Scenario& scenario,
                         const Plan& plan);

}  // namespace ovcam::vm
