// Why a run failed, as data. Text, JUnit and baselines all read it.
#pragma once

#include <string>

namespace ovcam::runner {

enum class FailureKind {
  crash,       // an oops or a panic
  hang,        // a frozen guest, a lockup, a hung task or a time-out
  corruption,  // a write after free, an overrun, a broken list
  warning,     // a WARN, or a taint that means trouble
  leak,
  command_failed,
};

struct Failure {
  FailureKind kind = FailureKind::command_failed;
  /// One line that is the same on every run and machine, so with no address, count or time. It
  /// names the driver's function where there is one: "write after free of memory from sd_start".
  std::string signature;
  /// What was expected and what was seen. Further lines may follow the first.
  std::string evidence;
};

}  // namespace ovcam::runner
