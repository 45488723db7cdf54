#include "runner/vm/exercise/disturbances.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/usbdevice_fs.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm {
namespace {

void require_success(bool succeeded, const char* action) {
  if (!succeeded) {
    throw std::system_error(errno, std::generic_category(), action);
  }
}

FileDescriptor open_usb_device(const std::filesystem::path& interface) {
  const auto number = [&interface](const char* file) {
    return number_in(agent::read_text(interface.parent_path() / file));
  };
  const std::string node =
      fmt::format("/dev/bus/usb/{:03}/{:03}", number("busnum"), number("devnum"));
  return FileDescriptor(::open(node.c_str(), O_RDWR | O_CLOEXEC));
}

}  // namespace

std::filesystem::path interface_of(const std::filesystem::path& video_node) {
  struct stat status{};
  require_success(::stat(video_node.c_str(), &status) == 0, "stat");
  std::error_code gone;
  std::filesystem::path owner = std::filesystem::canonical(
      fmt::format("/sys/dev/char/{}:{}/device", major(status.st_rdev), minor(status.st_rdev)),
      gone);
  if (agent::is_present(owner / "bInterfaceNumber")) {
    return owner;
  }
  // Some drivers give the node to the whole USB device.
  for (const auto& interface : agent::entries_of(owner, owner.filename().string() + ':')) {
    if (agent::is_present(interface / "driver")) {
      return interface;
    }
  }
  throw std::system_error(ENODEV, std::generic_category(), "the search for its USB interface");
}

std::filesystem::path unbind_driver(const std::filesystem::path& interface) {
  std::error_code gone;
  std::filesystem::path driver = std::filesystem::canonical(interface / "driver", gone);
  require_success(agent::write_text(driver / "unbind", interface.filename().string()), "unbind");
  return driver;
}

void bind_driver(const std::filesystem::path& driver, const std::filesystem::path& interface) {
  if (agent::is_present(interface) && !agent::is_present(interface / "driver")) {
    require_success(agent::write_text(driver / "bind", interface.filename().string()), "bind");
  }
}

void reset_port(const std::filesystem::path& interface) {
  const FileDescriptor device = open_usb_device(interface);
  require_success(device && ::ioctl(device.get(), USBDEVFS_RESET, 0) == 0, "the reset");
}

void suspend_system() {
  const std::string delay = "/sys/module/suspend/parameters/pm_test_delay";
  const std::string usual_delay = agent::read_text(delay);
  require_success(agent::write_text("/sys/power/pm_test", "devices"), "pm_test");
  agent::write_text(delay, "0");
  const bool has_resumed = agent::write_text("/sys/power/state", "freeze");
  const int error = errno;
  agent::write_text(delay, usual_delay);
  agent::write_text("/sys/power/pm_test", "none");
  errno = error;
  require_success(has_resumed, "the suspend");
}

ConcurrentUsers::ConcurrentUsers(const std::filesystem::path& video_node, int streaming_file,
                                 std::uint64_t seed) {
  // With it open, a driver that uses an unplugged device finds that emptied, and otherwise freed.
  if (seed % 2 == 0) {
    usb_device_ = open_usb_device(interface_of(video_node));
  }
  // A thread that is woken then lags behind the kernel's own, which widens the races between them.
  const int niceness = seed % 8 < 6 ? 19 : 0;
  constexpr int pollers = 4;
  constexpr int openers = 2;
  const auto poll_once = [](int file) {
    pollfd watched{file, POLLIN, 0};
    ::poll(&watched, 1, 0);
  };
  for (int count = 0; count < pollers; ++count) {
    threads_.emplace_back([=](const std::stop_token& stop) {
      ::setpriority(PRIO_PROCESS, ::gettid(), niceness);
      while (!stop.stop_requested()) {
        poll_once(streaming_file);
      }
    });
  }
  for (int count = 0; count < openers; ++count) {
    threads_.emplace_back([=](const std::stop_token& stop) {
      // A poll() for frames would start a stream of their own, once the exercise's has ended.
      while (!stop.stop_requested()) {
        const FileDescriptor file(::open(video_node.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
        v4l2_format format{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
        ::ioctl(file.get(), VIDIOC_G_FMT, &format);
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
      }
    });
  }
}

ConcurrentUsers::~ConcurrentUsers() {
  if (!threads_.empty()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(150));
  }
  stop();
}

void ConcurrentUsers::stop() {
  // All at once, since those that still spin would keep each from its end.
  std::ranges::for_each(threads_, &std::jthread::request_stop);
  threads_.clear();
}

}  // namespace ovcam::vm
