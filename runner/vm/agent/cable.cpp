#include "runner/vm/agent/cable.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/camera_links.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

/// The kernel's last warning that has `subject` in it.
std::string last_warning(KernelEvents& events, const std::string& subject, std::string otherwise) {
  for (const std::string& line : events.warnings()) {
    if (has_text(line, subject)) {
      otherwise = line;
    }
  }
  return otherwise;
}

}  // namespace

Cable::State Cable::state() {
  const std::lock_guard lock(mutex_);
  return state_;
}

void Cable::note_attached(const UsbPort& port) {
  const std::string link = fmt::format("{}/{}{}", camera_links, usb_link_prefix, busid_);
  std::error_code ignored;
  std::filesystem::remove(link, ignored);
  std::filesystem::create_directory_symlink(port.device_folder(), link, ignored);
  const std::lock_guard lock(mutex_);
  state_.port = port;
  ++state_.attaches;
}

void Cable::note_detached(std::string reason) {
  const std::lock_guard lock(mutex_);
  state_.port.reset();
  state_.reason = std::move(reason);
}

std::string Cable::device_name() {
  const std::optional<UsbPort> port = state().port;
  return port ? port->device_name() : "";
}

void Cable::wait_for_enumeration(KernelEvents& events) {
  if (!events.wait_until([this] { return state().attaches > 0; }, enumeration_limit)) {
    say(fmt::format("note camera {} could not be attached", busid_));
    return;
  }
  const auto has_settled = [this, &events] {
    const std::optional<UsbPort> port = state().port;
    return !port || is_present(port->device_folder() / "driver") ||
           !last_warning(events,
                         fmt::format("{}-port{}: unable to enumerate", port->hub, port->hub_port),
                         "")
                .empty();
  };
  if (!events.wait_until(has_settled, enumeration_limit)) {
    say(fmt::format("note the kernel did not enumerate camera {}", busid_));
  } else if (const std::optional<UsbPort> port = state().port) {
    wait_for_hub(port->hub);
  }
}

std::optional<CameraProblem> Cable::problem(KernelEvents& events) {
  using Step = CameraProblem::Step;
  const State now = state();
  if (!now.port) {
    return CameraProblem{busid_, Step::attach, now.reason};
  }
  const std::string name = now.port->device_name();
  const std::filesystem::path device = now.port->device_folder();
  // A probe holds the lock that this file needs.
  if (number_in(read_text(device / "bConfigurationValue")) == 0) {
    return CameraProblem{
        busid_, Step::enumeration,
        last_warning(events, fmt::format("usb {}: ", name), "the kernel did not configure it")};
  }
  const std::vector<std::filesystem::path> interfaces = entries_of(device, name + ':');
  const auto any_has = [&interfaces](const char* entry) {
    return std::ranges::any_of(interfaces,
                               [entry](const auto& folder) { return is_present(folder / entry); });
  };
  if (!any_has("driver")) {
    return CameraProblem{busid_, Step::binding,
                         last_warning(events, fmt::format(" {}:1.", name), "no driver took it")};
  }
  if (!any_has("video4linux") && !is_present(device / "video4linux")) {
    return CameraProblem{busid_, Step::video_node, "its driver made no video node"};
  }
  return std::nullopt;
}

}  // namespace ovcam::vm::agent
