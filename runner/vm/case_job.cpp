#include "runner/vm/case_job.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

#include "protocol/socket.hpp"
#include "runner/pytest/plugin.hpp"
#include "runner/vm/exercise/exercise.hpp"
#include "runner/vm/libv4l.hpp"
#include "runner/vm/link/camera_links.hpp"
#include "runner/vm/link/services.hpp"

namespace ovcam::vm {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

std::string variable(const char* name, const char* fallback = "") {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : fallback;
}

/// Long enough to play the timeline and to take the frames that are expected.
std::vector<std::string> length_options(const scenario::Scenario& scenario) {
  if (scenario.is_exercise_brief) {
    return {fmt::format("--frames={}", ExerciseOptions::brief_frames), "--later-frames=2"};
  }
  constexpr std::int64_t frames_after = 10;
  std::int64_t frames = ExerciseOptions::default_frames;
  seconds time{0};
  for (const scenario::Entry& entry : scenario.timeline) {
    if (const auto* at = std::get_if<scenario::AtTime>(&entry.at); at && at->time.count() > 0) {
      const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
      const auto end =
          at->time + (fault != nullptr ? fault->duration : std::nullopt).value_or(seconds(0));
      time = std::max(time, std::chrono::ceil<seconds>(end) + seconds(1));
    } else if (const auto* at_frame = std::get_if<scenario::AtFrame>(&entry.at);
               at_frame != nullptr && at_frame->frame > ExerciseOptions::default_frames) {
      // An entry at the very frame where the routine ends is left to meet the stop.
      frames = std::max(frames, at_frame->frame + frames_after);
    }
  }
  for (const scenario::CountExpectation& count : scenario.expect.counts) {
    if (count.key->seen == &scenario::Tally::frames_sent) {
      frames = std::max(frames, count.min.value_or(0));
    }
  }
  return {fmt::format("--frames={}", frames), fmt::format("--seconds={}", time.count())};
}

/// `ovcam exercise` on every camera.
std::vector<std::string> exercise_command(const scenario::Scenario& scenario, Task task,
                                          const std::set<scenario::Routine>& routines,
                                          const std::vector<std::string>& busids) {
  std::vector<std::string> command = {"exercise", "--record",
                                      fmt::format("--seed={}", scenario.seed)};
  std::ranges::move(length_options(scenario), std::back_inserter(command));
  for (const scenario::Routine routine : routines) {
    command.push_back(fmt::format("--routine={}", name_of(routine)));
  }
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

Tunnel::End accept_service(runner::Rig& rig, ExerciseMonitor& monitor, std::string_view name) {
  if (name == service::exercise) {
    return monitor.accept();
  }
  const std::optional<Address> server =
      name == service::usbip ? rig.address() : rig.control().address();
  return {server ? connect_to(*server, seconds(10)) : FileDescriptor()};
}

}  // namespace

Job job_for(const Plan& plan, const Case& test, Task task,
            const std::set<scenario::Routine>& routines, runner::Rig& rig,
            ExerciseMonitor& monitor) {
  Job job{.command = plan.command,
          .environment = {{"OVCAM_HOST", camera_address},
                          {"OVCAM_PORT", std::to_string(camera_port)},
                          {"OVCAM_SCENARIO", test.scenario.title()},
                          // The command is root there.
                          {"PATH", variable("PATH", "/usr/bin:/bin") + ":/usr/sbin:/sbin"}},
          .out_folder = test.out_folder,
          .timeout = guest_timeout(plan, test.scenario),
          .patience = plan.patience,
          .is_quiet = plan.is_search,
          .inquiries = plan.inquiries,
          .services = std::bind_front(accept_service, std::ref(rig), std::ref(monitor)),
          .plug_in = std::bind_front(&runner::Rig::serve_usbredir, &rig)};
  job.inquiries.failed_requests |= test.scenario.expect.reports_errors;
  for (const auto& camera : rig.cameras()) {
    job.busids.push_back(camera->name());
  }
  if (std::ranges::any_of(test.scenario.bridges(), needs_libv4l)) {
    job.environment["GST_V4L2_USE_LIBV4L2"] = variable("GST_V4L2_USE_LIBV4L2", "1");
  }
  if (plan.exercises()) {
    job.command = exercise_command(test.scenario, task, routines, job.busids);
    job.last_sign_of_life = std::bind_front(&ExerciseMonitor::last_sign_of_life, &monitor);
    // Only a program that starts anew can preload a library.
    job.is_builtin = plan.preload.empty();
    if (!job.is_builtin) {
      job.command.insert(job.command.begin(), std::filesystem::read_symlink("/proc/self/exe"));
    }
  } else if (plan.shell) {
    job.command = {variable("SHELL", "/bin/sh")};
  }
  if (!plan.preload.empty()) {
    job.environment["LD_PRELOAD"] =
        fmt::format("{} {}", variable("LD_PRELOAD"), plan.preload.string());
  }
  if (rig.control().address()) {
    job.environment[runner::control_variable] =
        fmt::format("http://{}:{}", camera_address, control_port);
  }
  if (!job.is_builtin && runner::needs_pytest_plugin(rig, job.command)) {
    const std::filesystem::path folder = "/run/ovcam/python";
    job.environment["PYTHONPATH"] = runner::python_path_with(folder);
    for (const auto& [name, content] : runner::pytest_plugin_files()) {
      job.files.push_back({folder / name, std::string(content)});
    }
  }
  job.environment.merge(rig.environment());  // which keeps the guest's view of the address
  return job;
}

}  // namespace ovcam::vm
