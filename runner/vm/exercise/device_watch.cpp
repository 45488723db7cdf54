#include "runner/vm/exercise/device_watch.hpp"

#include <algorithm>
#include <thread>

#include <sys/stat.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/camera_links.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm {
namespace {

using std::chrono::steady_clock;

/// For a camera that is being plugged in again.
constexpr std::chrono::seconds device_patience{10};
/// For the kernel to notice an unplug.
constexpr std::chrono::milliseconds unplug_patience{1000};
constexpr std::chrono::milliseconds look_interval{20};

}  // namespace

DeviceWatch::DeviceWatch(std::filesystem::path device, HostLink& host)
    : device_(std::move(device)), host_(host) {}

ino_t DeviceWatch::node() const {
  struct stat status{};
  return ::stat(device_.c_str(), &status) == 0 ? status.st_ino : 0;
}

bool DeviceWatch::appears() {
  const auto deadline = steady_clock::now() + device_patience;
  auto hopeless_since = steady_clock::now();
  while (true) {
    const std::optional<CameraState> state = host_.camera_state();
    const auto now = steady_clock::now();
    if (node() != 0 || now >= deadline) {
      return node() != 0;
    }
    // After an unplug, the kernel's device may still be the camera's last one.
    if (!state || !has_no_driver(*state)) {
      hopeless_since = now;
    } else if (state->attaches == 1 || now - hopeless_since >= unplug_patience / 2) {
      return false;
    }
    std::this_thread::sleep_for(look_interval);
  }
}

bool DeviceWatch::loses(ino_t old_node) {
  const std::optional<CameraState> state = host_.camera_state();
  const bool has_stayed = state && state->is_attached && state->attaches == 1;
  const auto deadline = steady_clock::now() + unplug_patience;
  while (!has_stayed && node() == old_node && steady_clock::now() < deadline) {
    std::this_thread::sleep_for(look_interval);
  }
  return node() != old_node;
}

bool DeviceWatch::has_no_driver(const CameraState& state) const {
  const std::filesystem::path usb =
      device_.parent_path() / (usb_link_prefix + device_.filename().string());
  // Reading the hub's file waits for the end of a probe.
  if (!state.is_attached || agent::read_text(usb / "../bConfigurationValue").empty()) {
    return state.is_attached && state.attaches == 1;
  }
  return std::ranges::none_of(agent::entries_of(usb), [](const std::filesystem::path& entry) {
    return has_text(entry.filename().string(), ":") && agent::is_present(entry / "driver");
  });
}

}  // namespace ovcam::vm
