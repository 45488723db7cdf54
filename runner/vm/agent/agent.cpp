#include "runner/vm/agent/agent.hpp"

#include <algorithm>
#include <csignal>
#include <list>

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>

#include "runner/vm/agent/attachment.hpp"
#include "runner/vm/agent/heartbeat.hpp"
#include "runner/vm/agent/memory_checker.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/agent/video_links.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/error.hpp"
#include "support/process.hpp"

namespace ovcam::vm::agent {
namespace {

/// Descriptors that the scripts know by number: the initramfs, and the shell's ends of two pipes.
constexpr int root_descriptor = 7;
constexpr int request_descriptor = 8;
constexpr int answer_descriptor = 9;

std::uint64_t taint_flags() {
  return number_in(read_text("/proc/sys/kernel/tainted"));
}

/// The agent's part of one job. Its functions are in the order of the shell's requests.
class JobSteps {
 public:
  JobSteps(MemoryChecker& memory, const std::vector<std::string>& driver_modules)
      : memory_(memory), driver_{driver_modules} {}

  /// One after another, so that a driver numbers its video nodes in their order.
  void attach(const std::vector<std::string_view>& busids) {
    for (const std::string_view busid : busids) {
      cameras_.emplace_back(std::string(busid), cameras_.size()).wait_for_enumeration(events_);
    }
  }

  void before_loading() {
    memory_.begin(driver_);
    driver_.first_loader = newest_task() + 1;
  }

  void after_loading() {
    driver_.last_loader = newest_task();
    driver_.locate();
    for (Attachment& camera : cameras_) {
      if (const auto problem = camera.problem(events_)) {
        say(fmt::format("camera {} {} {}", problem->busid, static_cast<int>(problem->step),
                        problem->reason));
      }
    }
    std::vector<VideoLinks::Camera> linked;
    for (Attachment& camera : cameras_) {
      linked.push_back({camera.busid(), [&camera] { return camera.device_name(); }});
    }
    links_.emplace(std::move(linked));
  }

  /// False if the driver stays loaded.
  bool finish() {
    detach();
    driver_.locate();  // the command may have loaded it anew
    const bool unloaded = driver_.unload();
    memory_.find_corruption(driver_, events_);
    const std::uint64_t added = taint_flags() & ~taint_before_;
    // SLUB never frees the objects of a slab that it has found damaged.
    if (constexpr std::uint64_t bad_page = 1 << 5; unloaded && (added & bad_page) == 0) {
      memory_.find_leaks(driver_);
    }
    if (added != 0) {
      say(fmt::format("tainted {}", added));
    }
    return unloaded;
  }

 private:
  /// A driver that hangs in it is for the kernel or the host to report.
  void detach() {
    links_.reset();
    std::ranges::for_each(cameras_, &Attachment::release);
    detach_ports();
    cameras_.clear();
    events_.wait_until([] {
      const std::vector<VhciPort> ports = vhci_ports();
      for (const VhciPort& port : ports) {
        if (port.hub_port == 1) {
          wait_for_hub(port);
        }
      }
      const auto devices = entries_of(usb_devices);
      return std::ranges::none_of(ports, [&devices](const VhciPort& port) {
        return port.in_use || std::ranges::binary_search(devices, port.device_folder());
      });
    });
  }

  MemoryChecker& memory_;
  DriverCode driver_;
  std::uint64_t taint_before_ = taint_flags();
  KernelEvents events_;
  std::list<Attachment> cameras_;
  std::optional<VideoLinks> links_;
};

/// Empty at the pipe's end. The shell sends no request before it has the last one's answer.
std::string next_request(const Pipe& requests) {
  std::string line;
  for (char letter = 0; ::read(requests.read_end.get(), &letter, 1) == 1 && letter != '\n';) {
    line += letter;
  }
  return line;
}

void serve_shell(const std::vector<std::string>& driver_modules) {
  Pipe requests;
  const Pipe answers;
  const Process shell({.arguments = {"/bin/sh", "/jobs.sh"},
                       .descriptors = {{request_descriptor, requests.write_end.get()},
                                       {answer_descriptor, answers.read_end.get()}}});
  requests.write_end = {};
  std::signal(SIGCHLD, SIG_IGN);  // every orphan comes to the first process
  MemoryChecker memory;
  std::optional<JobSteps> job;
  for (std::string request; !(request = next_request(requests)).empty();) {
    bool done = true;
    if (request.starts_with("attach")) {
      job.emplace(memory, driver_modules).attach(fields_of(text_after(request, " ")));
    } else if (job && request == "before-loading") {
      job->before_loading();
    } else if (job && request == "after-loading") {
      job->after_loading();
    } else {
      done = job && request == "finish" && job->finish();
    }
    std::ignore = ::write(answers.write_end.get(), done ? "y\n" : "n\n", 2);
  }
  say("failed the guest's shell was killed");
}

}  // namespace

void run(const std::vector<std::string>& arguments) {
  // It was started in the host's tree, for the sake of its libraries.
  if (::getpid() != 1 || arguments.empty() || ::fchdir(root_descriptor) != 0 ||
      ::chroot(".") != 0) {
    throw InputError(fmt::format("{} is for the guest of `ovcam vm` alone", first_argument));
  }
  ::prctl(PR_SET_NAME, "init");
  ::mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT);
  // Throttling would stop vhci-hcd's receiver in the middle of a reply.
  write_text("/proc/sys/kernel/sched_rt_runtime_us", "-1");
  const std::vector<std::string> driver_modules(arguments.begin() + 1, arguments.end());
  const std::jthread heartbeat(send_heartbeats, arguments.front(), driver_modules);
  try {
    serve_shell(driver_modules);
  } catch (const std::exception& error) {
    say(fmt::format("failed the guest's agent cannot go on: {}", error.what()));
  }
  while (true) {
    ::pause();  // the host ends the guest
  }
}

}  // namespace ovcam::vm::agent
