#include "runner/hunt/finding.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runner/verdict/handling_judge.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::hunt {

using runner::FailureKind;

namespace {

/// The driver's function in which a time-out found a task, or nothing.
std::string_view stuck_function(std::string_view signature) {
  const std::string_view last = signature.substr(signature.rfind(' ') + 1);
  return signature.ends_with(fmt::format(" in {}", last)) ? last : "";
}

}  // namespace

Symptom::Symptom(runner::Failure seen)
    : failure(std::move(seen)), core(vm::text_before(failure.signature, runner::fault_list_mark)) {
  for (const std::string_view cause :
       vm::fields_of(vm::text_after(failure.signature, runner::fault_list_mark), " and ")) {
    causes.emplace(cause);
  }
  if (failure.kind == FailureKind::hang && !stuck_function(core).empty()) {
    core = stuck_function(core);  // whichever step it held up
  } else if (failure.kind == FailureKind::no_recovery) {
    core.clear();  // the harm varies with the place of the strike
  } else if (failure.kind == FailureKind::swallowed_error) {
    core = vm::text_before(vm::text_after(core, "fails in "), ",");
  }
}

bool Symptom::resembles(const Symptom& other) const {
  return failure.kind == other.failure.kind && core == other.core;
}

bool Symptom::explains(const Symptom& other) const {
  return resembles(other) && std::ranges::includes(other.causes, causes);
}

bool Symptom::is_grave() const {
  return failure.kind != FailureKind::swallowed_error && failure.kind != FailureKind::no_recovery;
}

std::vector<Symptom> symptoms_of(const Trial& trial) {
  std::vector<Symptom> symptoms;
  for (runner::Failure failure : trial.verdict.failures) {
    const bool is_applications = failure.kind == FailureKind::command_failed ||
                                 failure.signature == "timed out in the command";
    // No application can work without its device.
    if (failure.kind > FailureKind::command_failed || (is_applications && !trial.had_device)) {
      continue;
    }
    if (is_applications && !trial.struck_names.empty()) {
      failure.signature +=
          fmt::format("{}{}", runner::fault_list_mark, fmt::join(trial.struck_names, " and "));
    }
    // What a broken kernel does to the stream or the command is no bug of its own.
    Symptom symptom(std::move(failure));
    const bool follows = !symptoms.empty() &&
                         symptoms.front().failure.kind <= FailureKind::corruption &&
                         (!symptom.is_grave() || is_applications);
    if (!follows) {
      symptoms.push_back(std::move(symptom));
    }
  }
  return symptoms;
}

}  // namespace ovcam::hunt
