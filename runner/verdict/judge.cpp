#include "runner/verdict/judge.hpp"

#include <algorithm>
#include <array>
#include <sstream>

#include <fmt/format.h>

#include "scenario/log_pattern.hpp"
#include "support/error.hpp"

namespace ovcam::runner {
namespace {

using Lines = std::vector<std::string>;
using Failures = std::vector<Failure>;

Failure unmet(std::string_view key, std::string_view expected, std::string_view seen) {
  return {FailureKind::expectation, std::string(key),
          fmt::format("{}: expected {}, saw {}", key, expected, seen)};
}

std::string range_text(const scenario::CountExpectation& expected) {
  if (expected.min == expected.max) {
    return std::to_string(*expected.min);
  }
  if (expected.min && expected.max) {
    return fmt::format("from {} to {}", *expected.min, *expected.max);
  }
  return expected.min ? fmt::format("at least {}", *expected.min)
                      : fmt::format("at most {}", *expected.max);
}

void judge_tally(const scenario::Expectations& expect, const camera::Camera& camera,
                 Failures& failures) {
  const scenario::Tally tally = camera.status().tally;
  for (const scenario::CountExpectation& expected : expect.counts) {
    const std::int64_t seen = tally.*expected.key->seen;
    if (seen >= expected.min.value_or(seen) && seen <= expected.max.value_or(seen)) {
      continue;
    }
    Failure& failure = failures.emplace_back(
        unmet(expected.key->name, range_text(expected), std::to_string(seen)));
    if (expected.key->seen == &scenario::Tally::driver_mistakes) {
      for (const std::string& mistake : camera.mistakes()) {
        failure.evidence += '\n' + mistake;
      }
    }
  }
  for (const scenario::FlagExpectation& expected : expect.flags) {
    if (const bool seen = tally.*expected.key->seen; seen != expected.value) {
      failures.push_back(
          unmet(expected.key->name, fmt::to_string(expected.value), fmt::to_string(seen)));
    }
  }
}

void judge_registers(const std::map<std::uint8_t, std::uint8_t>& expected,
                     const emulator::RegisterFile& registers, Failures& failures) {
  for (const auto& [address, value] : expected) {
    if (const std::uint8_t seen = registers.peek(address); seen != value) {
      const emulator::Register* entry = registers.map().find(address);
      failures.push_back(unmet(fmt::format("{} register {:#04x} ({})", registers.map().chip,
                                           address, entry != nullptr ? entry->name : "undefined"),
                               fmt::format("{:#04x}", value), fmt::format("{:#04x}", seen)));
    }
  }
}

void note_idle_faults(const camera::Camera& camera, Lines& notes) {
  constexpr std::size_t most_listed = 20;
  std::size_t idle = 0;
  for (const camera::FaultReport& fault : camera.faults()) {
    if (fault.strikes == 0 && ++idle <= most_listed) {
      notes.push_back(
          fmt::format("the fault {} ({}) never fired: {}", fault.type->name,
                      fault.line > 0 ? fmt::format("line {}", fault.line) : "a live entry",
                      fault.started ? fmt::format("it started, but struck no {}", fault.type->unit)
                                    : "its trigger did not come"));
    }
  }
  if (idle > most_listed) {
    notes.push_back(fmt::format("{} more faults never fired", idle - most_listed));
  }
}

void judge_kernel_log(const scenario::KernelLogExpectation& expected,
                      std::optional<std::string_view> log, Failures& failures) {
  if (!log) {
    if (!expected.empty()) {
      failures.push_back(
          plain_failure(FailureKind::expectation,
                        "kernel_log: not judged, since only `ovcam vm` sees a kernel's log"));
    }
    return;
  }
  for (const std::string& pattern : expected.matches) {
    if (!scenario::LogPattern(pattern).first_match(*log)) {
      failures.push_back(plain_failure(
          FailureKind::expectation,
          fmt::format("kernel_log: expected a line that matches '{}', saw none", pattern)));
    }
  }
  for (const std::string& pattern : expected.never) {
    const scenario::LogPattern compiled(pattern);
    if (!compiled.can_match()) {
      failures.push_back(plain_failure(
          FailureKind::expectation,
          fmt::format("kernel_log: '{}' can match no line, so `never` tests nothing", pattern)));
    } else if (const auto line = compiled.first_match(*log)) {
      const std::string signature =
          fmt::format("kernel_log: expected no line that matches '{}'", pattern);
      failures.push_back(
          {FailureKind::expectation, signature, fmt::format("{}, saw\n{}", signature, *line)});
    }
  }
}

}  // namespace

Verdict judge(const scenario::Scenario& scenario,
              std::span<const std::unique_ptr<camera::Camera>> cameras,
              std::optional<std::string_view> kernel_log) {
  Verdict verdict{.name = scenario.title(), .seed = scenario.seed};
  for (const auto& camera : cameras) {
    Failures failures;
    Lines notes;
    judge_tally(scenario.expect, *camera, failures);
    camera->inspect([&](emulator::Board& board, emulator::Bridge& bridge) {
      judge_registers(scenario.expect.registers, bridge.registers(), failures);
      judge_registers(scenario.expect.sensor_registers, board.sensor.registers(), failures);
    });
    const camera::CameraStatus status = camera->status();
    if (status.scene_failure) {
      failures.push_back({FailureKind::incomplete, "the scene failed",
                          "the scene failed: " + *status.scene_failure});
    }
    if (status.tally.attaches == 0) {
      notes.emplace_back("no host attached the camera");
    }
    note_idle_faults(*camera, notes);
    for (const std::string& cause : camera->wall_time_causes()) {
      notes.push_back("this run may not repeat exactly: " + cause);
    }

    const std::string prefix = camera_prefix(*camera);
    const auto named = [&prefix](const std::string& line) { return prefix + line; };
    for (const Failure& failure : failures) {
      verdict.failures.push_back({failure.kind, failure.signature, named(failure.evidence)});
    }
    std::ranges::transform(notes, std::back_inserter(verdict.notes), named);
  }
  judge_kernel_log(scenario.expect.kernel_log, kernel_log, verdict.failures);
  return verdict;
}

std::string camera_prefix(const camera::Camera& camera) {
  return camera.scenario().cameras > 1 ? fmt::format("camera {}: ", camera.name()) : "";
}

bool expects_mistakes(const scenario::Scenario& scenario) {
  return std::ranges::any_of(scenario.expect.counts, [](const scenario::CountExpectation& count) {
    return count.key->seen == &scenario::Tally::driver_mistakes;
  });
}

void note_mistakes(const camera::Camera& camera, Verdict& verdict) {
  if (!expects_mistakes(camera.scenario())) {
    for (const std::string& mistake : camera.mistakes()) {
      verdict.notes.push_back(fmt::format("{}driver mistake: {}", camera_prefix(camera), mistake));
    }
  }
}

void note_no_exercise(const scenario::Scenario& scenario, Verdict& verdict) {
  constexpr std::string_view reason = "since only `ovcam vm` with no command runs the exercise";
  if (!scenario.routines.empty()) {
    verdict.notes.push_back(fmt::format("the routines did not run, {}", reason));
  }
  if (scenario.expect.judges_exercise()) {
    verdict.failures.push_back(plain_failure(
        FailureKind::expectation,
        fmt::format("{}: not judged, {}", scenario.expect.recovers ? "recovers" : "reports_errors",
                    reason)));
  }
}

void refuse_kernel_log(const scenario::Scenario& scenario) {
  if (!scenario.expect.kernel_log.empty()) {
    throw InputError(
        fmt::format("{} expects something of the kernel's log, which only `ovcam vm` can judge; "
                    "use that command, or leave out 'kernel_log'",
                    scenario.file.empty() ? scenario.title() : scenario.file.string()));
  }
}

}  // namespace ovcam::runner
