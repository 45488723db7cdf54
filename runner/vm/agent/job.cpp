#include "runner/vm/agent/job.hpp"

#include <algorithm>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <linux/random.h>
#include <sys/ioctl.h>
#include <sys/klog.h>
#include <sys/prctl.h>

#include "runner/vm/agent/boot.hpp"
#include "runner/vm/agent/controller_cable.hpp"
#include "runner/vm/agent/gcov.hpp"
#include "runner/vm/agent/host_tree.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/agent/vhci_cable.hpp"
#include "runner/vm/agent/video_links.hpp"
#include "runner/vm/link/camera_links.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

std::uint64_t taint_flags() {
  return number_in(read_text("/proc/sys/kernel/tainted"));
}

void take_time_and_entropy(const JobOrder& order) {
  constexpr std::int64_t billion = 1'000'000'000;
  const timespec now{order.unix_time_ns / billion, order.unix_time_ns % billion};
  ::clock_settime(CLOCK_REALTIME, &now);
  const FileDescriptor random(::open("/dev/urandom", O_WRONLY | O_CLOEXEC));
  struct {
    int bits;
    int bytes;
    decltype(order.entropy) data;
  } entropy{8 * sizeof order.entropy, sizeof order.entropy, order.entropy};
  ::ioctl(random.get(), RNDADDENTROPY, &entropy);
  ::ioctl(random.get(), RNDRESEEDCRNG, 0);
}

/// Its functions are in the order of their calls.
class JobSteps {
 public:
  JobSteps(JobOrder order, Workbench& bench) : order_(std::move(order)), bench_(bench) {
    if (!order_.driver.empty()) {
      bench_.driver = std::move(order_.driver);
    }
    for (const Module& module : bench_.driver) {
      driver_.modules.insert(driver_.modules.begin(), module.name);
    }
    bench_.heartbeat.set_driver(driver_.modules);
    take_time_and_entropy(order_);
  }

  void set_up() {
    if (order_.inquiries.coverage) {
      require_gcov();
    }
    std::filesystem::create_directories(camera_links);
    // The kernel spends most of an enumeration asleep, which leaves time for the mounts.
    std::jthread mounts;
    if (!order_.command.is_builtin) {
      mounts = std::jthread(mount_host_tree, order_.tree);
    }
    if (order_.waits_for_debugger) {
      load_driver();
      say("awaiting-debugger");
      std::ignore = next_order<bool>(bench_.orders);
    }
    say("attaching");
    // One after another, so that a driver numbers its video nodes in their order.
    for (const std::string& busid : order_.busids) {
      cameras_.push_back(plug_in(busid));
      cameras_.back()->wait_for_enumeration(events_);
    }
    if (!order_.waits_for_debugger) {
      load_driver();
    }
    report_cameras();
  }

  void run_command() {
    const std::vector<std::string> nodes = links_->expected_nodes();  // NOLINT(*-optional-access)
    std::vector<std::string>& environment = order_.command.environment;
    environment.push_back("OVCAM_VIDEO=" + nodes.at(0));
    environment.push_back(fmt::format("OVCAM_VIDEOS={}", fmt::join(nodes, " ")));
    std::ranges::for_each(cameras_, &Cable::leave_records);
    say("running");
    say(fmt::format("exit {}", bench_.commands.run(order_.command)));
  }

  /// A driver must survive this too. False if the guest cannot take another job.
  bool clean_up() {
    bench_.commands.kill_all();
    unplug();
    CommandRunner::wait_for_all();
    bench_.requests.report(driver_);
    driver_.locate();  // the command may have loaded it anew
    const bool unloaded = driver_.unload();
    events_.discard_device_events();
    bench_.memory.find_corruption(driver_, events_);
    const std::uint64_t added = taint_flags() & ~taint_before_;
    // SLUB never frees the objects of a slab that it has found damaged.
    if (constexpr std::uint64_t bad_page = 1 << 5; unloaded && (added & bad_page) == 0) {
      bench_.memory.find_leaks(driver_);
    }
    if (added != 0) {
      say(fmt::format("tainted {}", added));
    }
    if (order_.inquiries.coverage) {
      send_coverage(bench_.tunnel);
    }
    // The hubs have spent the time of those checks waiting for their ports to settle.
    events_.wait_until([this] {
      return is_bus_empty() &&
             (!bench_.uses_vhci || std::ranges::none_of(vhci_ports(), &VhciPort::in_use));
    });
    constexpr int clear_log = 5;
    ::klogctl(clear_log, nullptr, 0);
    return (order_.command.is_builtin || unmount_host_tree()) && unloaded;
  }

 private:
  std::unique_ptr<Cable> plug_in(const std::string& busid) {
    if (bench_.uses_vhci) {
      return std::make_unique<VhciCable>(busid, cameras_.size(), bench_.tunnel);
    }
    return std::make_unique<ControllerCable>(busid, cameras_.size(), bench_.tunnel);
  }

  void load_driver() {
    if (order_.expects_driver) {
      bench_.memory.begin(bench_.driver);
    }
    bench_.requests.begin(order_.inquiries.failed_requests);
    // On a thread of its own, whose ID tells what the driver's init code has allocated.
    std::jthread([this] {
      ::prctl(PR_SET_NAME, "insmod");
      driver_.loader = ::gettid();
      std::ranges::for_each(bench_.driver, load_module);
    }).join();
    driver_.locate();
  }

  void report_cameras() {
    std::vector<VideoLinks::Camera> linked;
    for (const std::unique_ptr<Cable>& camera : cameras_) {
      const std::optional<CameraProblem> problem = camera->problem(events_);
      if (problem && (order_.expects_driver || problem->step < CameraProblem::Step::binding)) {
        say(fmt::format("camera {} {} {}", problem->busid, static_cast<int>(problem->step),
                        problem->reason));
      }
      linked.push_back({camera->busid(), [&camera] { return camera->device_name(); }});
    }
    links_.emplace(std::move(linked));
    if (order_.expects_driver && !is_present("/dev/video0")) {
      say("note the driver made no /dev/video0");
    }
  }

  /// A driver that hangs in it is for the kernel or the host to report.
  void unplug() {
    links_.reset();
    std::ranges::for_each(cameras_, &Cable::release);
    if (bench_.uses_vhci) {
      detach_ports();
    }
    cameras_.clear();
    events_.wait_until(std::not_fn(has_usb_devices));
    std::error_code ignored;
    std::filesystem::remove_all(camera_links, ignored);
  }

  JobOrder order_;
  Workbench& bench_;
  DriverCode driver_;
  std::uint64_t taint_before_ = taint_flags();
  KernelEvents events_;
  std::vector<std::unique_ptr<Cable>> cameras_;
  std::optional<VideoLinks> links_;
};

}  // namespace

void run_job(JobOrder order, Workbench& bench) {
  JobSteps job(std::move(order), bench);
  job.set_up();
  job.run_command();
  // The host answers once it has all of the command's output.
  std::ignore = next_order<bool>(bench.orders);
  say(job.clean_up() ? "finished reusable" : "finished");
}

}  // namespace ovcam::vm::agent
