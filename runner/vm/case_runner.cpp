#include "runner/vm/case_runner.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

#include "runner/rig.hpp"
#include "runner/verdict/judge.hpp"
#include "runner/vm/exercise/exercise.hpp"
#include "runner/vm/tools.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

std::string variable(const char* name, const char* fallback = "") {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : fallback;
}

/// `ovcam exercise` on every camera, for long enough to play the timeline and to take the frames
/// that are expected.
std::vector<std::string> exercise_command(const scenario::Scenario& scenario) {
  constexpr std::int64_t frames_after = 10;
  std::int64_t frames = Routine::default_frames;
  seconds time{0};
  for (const scenario::Entry& entry : scenario.timeline) {
    if (const auto* at = std::get_if<scenario::AtTime>(&entry.at); at && at->time.count() > 0) {
      const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
      const auto end =
          at->time + (fault != nullptr ? fault->duration : std::nullopt).value_or(seconds(0));
      time = std::max(time, std::chrono::ceil<seconds>(end) + seconds(1));
    } else if (const auto* at_frame = std::get_if<scenario::AtFrame>(&entry.at);
               at_frame != nullptr && at_frame->frame > Routine::default_frames) {
      // An entry at the very frame where the routine ends is left to meet the stop.
      frames = std::max(frames, at_frame->frame + frames_after);
    }
  }
  for (const scenario::CountExpectation& count : scenario.expect.counts) {
    if (count.key->seen == &scenario::Tally::frames_sent) {
      frames = std::max(frames, count.min.value_or(0));
    }
  }
  // A busy machine slows stream time, so frames count too, at the stock driver's rate.
  constexpr std::int64_t frames_per_second = 15;
  frames = std::max(frames, time.count() * frames_per_second);
  std::vector<std::string> command = {std::filesystem::read_symlink("/proc/self/exe"), "exercise",
                                      fmt::format("--frames={}", frames),
                                      fmt::format("--seconds={}", time.count())};
  for (int camera = 0; camera < scenario.cameras; ++camera) {
    command.push_back(fmt::format("/dev/video{}", camera));
  }
  return command;
}

std::optional<milliseconds> guest_timeout(const Plan& plan, const scenario::Scenario& scenario) {
  const auto limit = std::chrono::ceil<milliseconds>(plan.rig.time_limit(scenario));
  const bool unlimited = limit.count() == 0 || (plan.shell && !plan.rig.timeout);
  return unlimited ? std::nullopt : std::optional(limit);
}

Job job_for(const Plan& plan, const Case& test, const runner::Rig& rig) {
  Job job{.command = plan.command,
          .environment = {{"OVCAM_HOST", camera_address},
                          {"OVCAM_PORT", std::to_string(camera_port)},
                          {"OVCAM_SCENARIO", test.scenario.title()},
                          {"GST_V4L2_USE_LIBV4L2", variable("GST_V4L2_USE_LIBV4L2", "1")},
                          // The command is root there.
                          {"PATH", variable("PATH", "/usr/bin:/bin") + ":/usr/sbin:/sbin"}},
          .out_folder = test.out_folder,
          .timeout = guest_timeout(plan, test.scenario)};
  if (plan.exercises()) {
    job.command = exercise_command(test.scenario);
  } else if (plan.shell) {
    job.command = {variable("SHELL", "/bin/sh")};
  }
  if (!plan.preload.empty()) {
    job.environment["LD_PRELOAD"] =
        fmt::format("{} {}", variable("LD_PRELOAD"), plan.preload.string());
  }
  for (const auto& camera : rig.cameras()) {
    job.busids.push_back(camera->name());
  }
  job.environment.merge(rig.environment());  // which keeps the guest's view of the address
  return job;
}

/// Under a fault a driver may lose frames or refuse the camera; the exercise only reports that.
bool is_excused(int status, const Plan& plan, const scenario::Scenario& scenario) {
  return status == exit_failed && plan.exercises() &&
         std::ranges::any_of(scenario.timeline, [](const scenario::Entry& entry) {
           return std::holds_alternative<faults::FaultSpec>(entry.action);
         });
}

void create_out_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError(
        fmt::format("--out: cannot make the folder {}: {}", folder.string(), error.message()));
  }
  // An earlier run's log must not pass for this one's.
  write_whole(folder / "kernel.log", "");
}

}  // namespace

runner::Verdict CaseRunner::run(const Case& test) {
  const auto start = std::chrono::steady_clock::now();
  const std::filesystem::path out = machine_.out / test.out_folder;
  runner::RigOptions options = plan_.rig;
  if (!machine_.out.empty()) {
    create_out_folder(out);
    options.trace = out / "trace.jsonl";
  }
  options.listen.port = port_.number();
  if (!guest_) {
    orphans_.emplace();
  }
  runner::Rig rig(test.scenario, options);
  if (!guest_) {
    guest_.emplace(machine_, port_.number());
  }
  Outcome outcome = guest_->run(job_for(plan_, test, rig));
  if (!plan_.reuse || !guest_->is_reusable()) {
    guest_.reset();
  }
  rig.wait_until_detached(seconds(2));
  std::vector<runner::Failure> failures = outcome.failures;
  if (!rig.finish()) {
    failures.push_back(plain_failure(runner::FailureKind::incomplete,
                                     "a camera failed, or the trace is incomplete; see the log"));
  }
  if (const int status = outcome.status.value_or(0);
      status != 0 && !is_excused(status, plan_, test.scenario)) {
    failures.push_back(
        plain_failure(runner::FailureKind::command_failed,
                      plan_.exercises() && status == exit_failed
                          ? "the driver did not stream flawlessly, with no fault in play"
                          : fmt::format("the command ended with exit status {}", status)));
  }
  if (!machine_.out.empty()) {
    write_whole(out / "kernel.log", outcome.kernel_log);
  }

  runner::Verdict verdict = runner::judge(rig.scenario(), rig.cameras(), outcome.driver_log);
  verdict.failures.insert(verdict.failures.begin(), failures.begin(), failures.end());
  verdict.notes.insert(verdict.notes.end(), outcome.notes.begin(), outcome.notes.end());
  verdict.elapsed = std::chrono::ceil<milliseconds>(std::chrono::steady_clock::now() - start);
  verdict.output = fmt::format("{}\nkernel log:\n{}", outcome.last_output, outcome.driver_log);
  return verdict;
}

}  // namespace ovcam::vm
