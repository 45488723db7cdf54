#include "runner/vm/case_job.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/core.h>

#include "runner/vm/exercise/exercise.hpp"
#include "runner/vm/guest/camera_links.hpp"
#include "runner/vm/libv4l.hpp"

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
std::vector<std::string> exercise_command(const scenario::Scenario& scenario, Task task,
                                          const std::vector<std::string>& busids) {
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
  std::vector<std::string> command = {std::filesystem::read_symlink("/proc/self/exe"), "exercise",
                                      "--record", fmt::format("--frames={}", frames),
                                      fmt::format("--seconds={}", time.count())};
  if (task == Task::exercise_with_controls) {
    command.emplace_back("--controls");
  }
  for (const std::string& busid : busids) {
    command.push_back(fmt::format("{}/{}", camera_links, busid));
  }
  return command;
}

std::optional<milliseconds> guest_timeout(const Plan& plan, const scenario::Scenario& scenario) {
  const auto limit = std::chrono::ceil<milliseconds>(plan.rig.time_limit(scenario));
  const bool unlimited = limit.count() == 0 || (plan.shell && !plan.rig.timeout);
  return unlimited ? std::nullopt : std::optional(limit);
}

}  // namespace

Job job_for(const Plan& plan, const Case& test, Task task, const runner::Rig& rig) {
  Job job{.command = plan.command,
          .environment = {{"OVCAM_HOST", camera_address},
                          {"OVCAM_PORT", std::to_string(camera_port)},
                          {"OVCAM_SCENARIO", test.scenario.title()},
                          // The command is root there.
                          {"PATH", variable("PATH", "/usr/bin:/bin") + ":/usr/sbin:/sbin"}},
          .out_folder = test.out_folder,
          .timeout = guest_timeout(plan, test.scenario)};
  for (const auto& camera : rig.cameras()) {
    job.busids.push_back(camera->name());
  }
  if (std::ranges::any_of(test.scenario.bridges(), needs_libv4l)) {
    job.environment["GST_V4L2_USE_LIBV4L2"] = variable("GST_V4L2_USE_LIBV4L2", "1");
  }
  if (plan.exercises()) {
    job.command = exercise_command(test.scenario, task, job.busids);
  } else if (plan.shell) {
    job.command = {variable("SHELL", "/bin/sh")};
  }
  if (!plan.preload.empty()) {
    job.environment["LD_PRELOAD"] =
        fmt::format("{} {}", variable("LD_PRELOAD"), plan.preload.string());
  }
  job.environment.merge(rig.environment());  // which keeps the guest's view of the address
  return job;
}

}  // namespace ovcam::vm
