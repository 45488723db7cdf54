// Runs a hunt's cases on several guests at once, and refines what they find.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "runner/hunt/record.hpp"

namespace ovcam::hunt {

struct HuntOptions {
  /// Its shape is left for the clean run to fill in.
  SearchSpace space;
  bool sweeps = false;
  std::optional<std::chrono::milliseconds> time;
  std::optional<std::int64_t> cases;
  int jobs = 1;
  /// The user gave no time limit for an application, so it follows from the clean run's time.
  bool derives_timeout = false;
  /// Each job's thread calls it once.
  std::function<RunTrial()> make_trials;
};

/// Its calls come one at a time, and the record stands still during each.
class HuntObserver {
 public:
  virtual ~HuntObserver() = default;
  /// About every second. `cases_left` is known in a sweep, and with a limit on cases.
  virtual void progress(const Record& record, std::optional<std::chrono::seconds> time_left,
                        std::optional<std::int64_t> cases_left) = 0;
  /// A finding is new, or has been shrunk.
  virtual void found(const Record& record, const Finding& finding) = 0;
};

/// Adds to `record` until a limit or an interrupt ends it. Returns the verdict of a run with no
/// fault if that fails, and then runs nothing else. Throws InputError if no guest can be set up.
[[nodiscard]] std::optional<runner::Verdict> run_hunt(HuntOptions options, Record& record,
                                                      HuntObserver& observer);

}  // namespace ovcam::hunt
