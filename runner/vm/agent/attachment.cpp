#include "runner/vm/agent/attachment.hpp"

#include <algorithm>
#include <fstream>

#include <fmt/core.h>

#include "runner/vm/agent/forwarder.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/guest/network.hpp"
#include "runner/vm/reports/fields.hpp"

namespace ovcam::vm::agent {
namespace {

constexpr std::chrono::seconds enumeration_limit{20};
/// USB/IP cannot announce that a device is back.
constexpr std::chrono::milliseconds import_interval{250};

/// Where `usbip port` looks for the origin of a device.
std::filesystem::path usbip_record(const VhciPort& port) {
  return fmt::format("/host/run/vhci_hcd/port{}", port.number);
}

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

Attachment::Attachment(std::string busid, std::size_t index)
    : busid_(std::move(busid)), index_(index), thread_(&Attachment::keep_attached, this) {}

Attachment::State Attachment::state() {
  const std::lock_guard lock(mutex_);
  return state_;
}

std::string Attachment::device_name() {
  const std::optional<VhciPort> port = state().port;
  return port ? port->device_name() : "";
}

void Attachment::release() {
  const std::lock_guard lock(mutex_);
  state_.released = true;
  released_.notify_all();
}

void Attachment::keep_attached() {
  while (true) {
    std::string reason = "it was unplugged";
    try {
      if (!attach()) {
        return;
      }
    } catch (const std::runtime_error& error) {
      reason = error.what();
    }
    std::unique_lock lock(mutex_);
    state_.reason = reason;
    if (released_.wait_for(lock, import_interval, [this] { return state_.released; })) {
      return;
    }
  }
}

bool Attachment::attach() {
  std::optional<Forwarder> forwarder(busid_);
  std::unique_lock lock(mutex_);
  if (state_.released) {
    return false;
  }
  const VhciPort port =
      attach_socket(forwarder->take_kernel_end().get(), forwarder->device(), index_);
  state_.port = port;
  ++state_.attaches;
  lock.unlock();
  std::ofstream(usbip_record(port))
      << fmt::format("{} {} {}\n", camera_address, camera_port, busid_);

  const bool unplugged = forwarder->run() == Forwarder::Ending::unplugged;
  lock.lock();
  state_.port.reset();
  state_.reason = unplugged ? "it was unplugged" : "it was detached";
  lock.unlock();
  if (unplugged) {
    KernelEvents events;
    ::unlink(usbip_record(port).c_str());
    forwarder.reset();
    // So that it gets the same port and video node again. The port may also have a new device.
    events.wait_until([&port] { return !is_present(port.device_folder()); }, enumeration_limit);
  }
  return unplugged;
}

void Attachment::wait_for_enumeration(KernelEvents& events) {
  if (!events.wait_until([this] { return state().attaches > 0; }, enumeration_limit)) {
    say(fmt::format("note camera {} could not be attached", busid_));
    return;
  }
  const auto has_settled = [this, &events] {
    const std::optional<VhciPort> port = state().port;
    return !port || is_present(port->device_folder() / "driver") ||
           !last_warning(events,
                         fmt::format("{}-port{}: unable to enumerate", port->hub, port->hub_port),
                         "")
                .empty();
  };
  if (!events.wait_until(has_settled, enumeration_limit)) {
    say(fmt::format("note the kernel did not enumerate camera {}", busid_));
  } else if (const std::optional<VhciPort> port = state().port) {
    wait_for_hub(*port);
  }
}

std::optional<CameraProblem> Attachment::problem(KernelEvents& events) {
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
