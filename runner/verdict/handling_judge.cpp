#include "runner/verdict/handling_judge.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/vm/exercise/exercise.hpp"

namespace ovcam::runner {
namespace {

using FaultReports = std::span<const camera::FaultReport>;
using vm::Flaw;
using vm::StreamRecord;

bool has_flaw(const StreamRecord& stream, Flaw::Type type) {
  return std::ranges::count(stream.flaws, type, &Flaw::type) > 0;
}

bool has_acted(const camera::FaultReport& fault) {
  return fault.strikes > 0 || (fault.started && fault.type->acts_at_start);
}

std::string struck_faults(FaultReports faults) {
  std::set<std::string_view> names;
  for (const camera::FaultReport& fault : faults) {
    if (has_acted(fault)) {
      names.insert(fault.type->name);
    }
  }
  return fmt::to_string(fmt::join(names, " and "));
}

/// The last such call of that stream, or null.
const vm::CallMark* call_of(const Handling& handling, const StreamRecord& stream,
                            std::string_view call) {
  const vm::CallMark* found = nullptr;
  for (const vm::CallMark& mark : handling.calls) {
    found = mark.phase == stream.phase && mark.call == call ? &mark : found;
  }
  return found;
}

/// What is wrong with a stream whose calls all succeeded, or nothing.
std::string_view silent_harm(const Handling& handling, const StreamRecord& stream,
                             FaultReports faults) {
  // While a fault still strikes the packets, no driver could make frames of them.
  const bool is_starved = std::ranges::any_of(faults, [](const camera::FaultReport& fault) {
    return has_acted(fault) && fault.type->time_base == faults::TimeBase::stream;
  });
  if (has_flaw(stream, Flaw::Type::silence) && !is_starved) {
    return "the stream is dead";
  }
  return handling.wrong_streams.contains(stream.phase) ||
                 std::ranges::any_of(stream.flaws, &Flaw::misleads)
             ? "the frames are wrong"
             : "";
}

std::optional<Failure> swallowed_error(const Handling& handling) {
  for (const StreamRecord& stream : handling.streams) {
    const vm::CallMark* end = call_of(handling, stream, "close");
    if (end == nullptr || has_flaw(stream, Flaw::Type::failed_call)) {
      break;  // the application has been told
    }
    const bool could_know = std::ranges::all_of(end->faults, [](const camera::FaultReport& fault) {
      return !has_acted(fault) || (fault.type->signals_error && fault.strikes > 0);
    });
    const std::string causes = struck_faults(end->faults);
    const std::string_view harm = silent_harm(handling, stream, end->faults);
    if (!could_know || causes.empty() || harm.empty()) {
      continue;
    }
    const std::optional<vm::FailedRequest>& request = handling.failed_request;
    return Failure{
        FailureKind::swallowed_error,
        fmt::format(
            "every call succeeds{} and {}{}{}",
            request ? fmt::format(", though a request fails in {},", request->function) : "", harm,
            fault_list_mark, causes),
        fmt::format("the driver swallowed an error: after {}, every call succeeds and {}\n{}: {}{}",
                    causes, harm, vm::step_of(stream.phase).when, stream.summary,
                    request ? "\nthe first request that failed:" + request->stack : "")};
  }
  return std::nullopt;
}

std::optional<Failure> failed_recovery(const Handling& handling) {
  const auto restart =
      std::ranges::find(handling.streams, StreamRecord::Phase::restart, &StreamRecord::phase);
  const vm::CallMark* start =
      restart == handling.streams.end() ? nullptr : call_of(handling, *restart, "open");
  if (start == nullptr) {
    return std::nullopt;  // there was no device to restart
  }
  const auto is_over = [](const camera::FaultReport& before, const camera::FaultReport& after) {
    return before.strikes == after.strikes && has_acted(before) == has_acted(after) &&
           !(before.active && has_acted(before));
  };
  const std::string causes = struck_faults(start->faults);
  const bool is_wrong = handling.wrong_streams.contains(restart->phase);
  if (causes.empty() || !std::ranges::equal(start->faults, handling.faults, is_over) ||
      (restart->flaws.empty() && !is_wrong)) {
    return std::nullopt;
  }
  const bool is_dead = has_flaw(*restart, Flaw::Type::silence);
  const std::string_view harm = has_flaw(*restart, Flaw::Type::failed_call) ? "fails"
                                : is_dead                                   ? "gives a dead stream"
                                                                            : "gives wrong frames";
  return Failure{FailureKind::no_recovery,
                 fmt::format("a restart {}{}{}", harm, fault_list_mark, causes),
                 fmt::format("the driver did not recover: {} had ended, and a restart still {}\n"
                             "after a restart: {}",
                             causes, harm, restart->summary)};
}

}  // namespace

std::vector<Failure> judge_handling(const Handling& handling) {
  std::vector<Failure> failures;
  if (auto failure = handling.expect.reports_errors ? swallowed_error(handling) : std::nullopt) {
    failures.push_back(std::move(*failure));
  }
  if (auto failure = handling.expect.recovers ? failed_recovery(handling) : std::nullopt) {
    failures.push_back(std::move(*failure));
  }
  return failures;
}

}  // namespace ovcam::runner
