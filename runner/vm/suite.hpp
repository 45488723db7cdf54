// The cases of `ovcam vm` as a whole: which there are, their files, their baseline and their
// report.
#pragma once

#include <filesystem>
#include <vector>

#include "runner/verdict/baseline.hpp"
#include "runner/verdict/report.hpp"
#include "runner/vm/case_runner.hpp"
#include "support/file_guard.hpp"

namespace ovcam::vm {

struct SuiteOptions {
  /// Files, or folders of them. With none there is the default camera.
  std::vector<std::filesystem::path> scenarios;
  /// From 1.
  std::size_t shard = 1;
  std::size_t shards = 1;
  std::filesystem::path junit;
  std::vector<std::filesystem::path> baselines;
  std::filesystem::path new_baseline;
  std::filesystem::path coverage;
};

class Suite {
 public:
  /// Reads all scenarios, so that every shard refuses a bad one before it boots. `guard` knows the
  /// caller's own files. Throws InputError.
  Suite(SuiteOptions options, const Plan& plan, const std::filesystem::path& out, FileGuard guard);

  /// This shard's.
  [[nodiscard]] const std::vector<Case>& cases() const { return cases_; }
  [[nodiscard]] std::vector<std::string> case_names() const;

  /// Runs the cases until one is interrupted, and saves the new baseline and the coverage.
  void run(CaseRunner& runner, runner::Report& report) const;

 private:
  void read_baselines(const std::vector<Case>& all);

  SuiteOptions options_;
  std::vector<Case> cases_;
  runner::Baseline baseline_;
};

}  // namespace ovcam::vm
