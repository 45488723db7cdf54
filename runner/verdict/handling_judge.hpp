// Judges how a driver handles faults, for `expect: {reports_errors: true, recovers: true}`.
#pragma once

#include <set>
#include <span>
#include <vector>

#include "runner/verdict/failure.hpp"
#include "runner/vm/exercise/monitor.hpp"
#include "runner/vm/guest/guest.hpp"

namespace ovcam::runner {

/// All of one camera.
struct Handling {
  const scenario::Expectations& expect;
  std::span<const vm::StreamRecord> streams;
  /// Those that had a wrong picture.
  const std::set<vm::StreamRecord::Phase>& wrong_streams;
  std::span<const vm::CallMark> calls;
  /// At the end.
  std::vector<camera::FaultReport> faults;
  const std::optional<vm::FailedRequest>& failed_request;
};

/// A signature ends with this and the names of the faults that had struck, joined by " and ".
inline constexpr std::string_view fault_list_mark = ", after ";

[[nodiscard]] std::vector<Failure> judge_handling(const Handling& handling);

}  // namespace ovcam::runner
