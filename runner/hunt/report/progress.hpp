// Tells a running hunt's user how it goes, and saves it as it goes.
#pragma once

#include <chrono>

#include "runner/hunt/hunt.hpp"
#include "runner/hunt/report/folder.hpp"

namespace ovcam::hunt {

/// It writes to standard error: one line that changes on a terminal, and one now and then
/// elsewhere.
class ProgressReporter : public HuntObserver {
 public:
  /// The first two must outlive it. `start` is the record as the hunt begins.
  ProgressReporter(HuntFolder& folder, const std::vector<Symptom>& baseline, const Record& start,
                   bool is_quiet);
  ~ProgressReporter() override;

  void progress(const Record& record, std::optional<std::chrono::seconds> time_left,
                std::optional<std::int64_t> cases_left) override;
  void found(const Record& record, const Finding& finding) override;

 private:
  void print(const std::string& text) const;

  HuntFolder& folder_;
  const std::vector<Symptom>& baseline_;
  std::int64_t first_cases_;
  double first_seconds_;
  double last_saved_;
  bool is_quiet_;
  bool is_terminal_;
};

}  // namespace ovcam::hunt
