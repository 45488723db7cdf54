#include "runner/vm/transport.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "runner/vm/exercise/exercise.hpp"
#include "runner/vm/reports/fields.hpp"
#include "support/error.hpp"

namespace ovcam::vm {
namespace {

using scenario::Routine;

bool has_high_speed_camera(const scenario::Scenario& scenario) {
  return std::ranges::any_of(scenario.bridges(), &emulator::BridgeModel::is_high_speed);
}

/// Why it cannot take the scenario's cameras, or nothing.
std::string misfit(const Controller& controller, const scenario::Scenario& scenario) {
  if (controller.ports > 0 && scenario.cameras > controller.ports) {
    return fmt::format("{} has {} cameras, but QEMU's {} has only {} ports", scenario.title(),
                       scenario.cameras, controller.name, controller.ports);
  }
  if (!controller.has_high_speed && has_high_speed_camera(scenario)) {
    return fmt::format("{} has a high-speed camera, which {} cannot take; use --controller xhci",
                       scenario.title(), controller.name);
  }
  return {};
}

/// What the fault's entry says, and the controller cannot give.
std::string shortfall(const Controller& controller, const faults::FaultSpec& fault) {
  if (controller.is_usbip()) {
    return fault.until && fault.until != faults::Until::detach
               ? "vhci-hcd passes on no reset or resume, so `until` does not come; --controller "
                 "gives a real host controller"
               : "";
  }
  if (fault.until == faults::Until::resume) {
    return "QEMU passes on no resume, so `until` does not come; it may reset the port instead";
  }
  if (fault.type->find_parameter("status") == nullptr) {
    return {};
  }
  return fmt::format("QEMU and the guest's {} choose the error number, which may not be {}{}",
                     controller.name, fault.value<std::string>("status"),
                     fault.type->seam == "packets" && fault.type->unit == "transfers"
                         ? ", and only the packets of an isochronous transfer fail"
                         : "");
}

}  // namespace

const Controller& controller_for(const Plan& plan, const scenario::Scenario& scenario) {
  const Controller* chosen = plan.controller;
  if (chosen == nullptr) {
    const bool needs_real = plan.exercises() && scenario.routines.contains(Routine::suspend);
    chosen = std::find_if(controllers.begin(), controllers.end() - 1, [&](const Controller& one) {
      return one.is_usbip() != needs_real && misfit(one, scenario).empty();
    });
  }
  if (const std::string reason = misfit(*chosen, scenario); !reason.empty()) {
    throw InputError(reason);
  }
  if (!chosen->is_usbip() && (plan.rig.pace != Pace::paced || plan.rig.speed > 1)) {
    throw InputError(fmt::format(
        "QEMU drops what comes faster than real time, so {} on {} needs the paced clock and a "
        "--speed of at most 1",
        scenario.title(), chosen->name));
  }
  return *chosen;
}

void check_ports(const Controller& controller, const Kernel& kernel, int cameras) {
  if (!controller.is_usbip() || cameras == 1) {
    return;
  }
  const std::uint64_t ports = number_in(kernel.value_of("CONFIG_USBIP_VHCI_HC_PORTS")) *
                              number_in(kernel.value_of("CONFIG_USBIP_VHCI_NR_HCS"));
  if (ports > 0 && std::cmp_greater(cameras, ports)) {
    throw InputError(fmt::format(
        "there are {} cameras, but the vhci-hcd of Linux {} has only {} ports; --controller xhci "
        "has 15, and Debian's kernels have 120",
        cameras, kernel.release, ports));
  }
}

std::set<Routine> routines_on(const Controller& controller, const scenario::Scenario& scenario) {
  std::set<Routine> routines = scenario.routines;
  if (controller.is_usbip()) {
    routines.erase(Routine::suspend);
  }
  return routines;
}

std::vector<std::string> discount_losses(const Controller& controller, bool qemu_dropped_packets,
                                         std::span<StreamRecord> streams) {
  std::vector<std::string> notes;
  if (qemu_dropped_packets) {
    notes.emplace_back("QEMU dropped packets, as the guest fell behind; --speed 0.5 gives it time");
  }
  for (StreamRecord& stream : streams) {
    // The samples are the sound frames. Without QEMU's word, it is not taken to spoil most frames.
    const bool is_mostly_sound = 2 * std::ssize(stream.samples) >=
                                 std::min<std::int64_t>(stream.frames, StreamRecord::most_samples);
    if (controller.is_usbip() || (!is_mostly_sound && !qemu_dropped_packets)) {
      continue;
    }
    const auto is_loss = [](const Flaw& flaw) {
      return flaw.type == Flaw::Type::missing || flaw.type == Flaw::Type::damaged;
    };
    if (std::erase_if(stream.flaws, is_loss) > 0) {
      stream.samples.clear();
      notes.push_back(fmt::format(
          "frames were lost or damaged {} ({}), which QEMU's {} can cause, so the driver is not "
          "blamed",
          step_of(stream.phase).when, stream.summary, controller.name));
    }
  }
  return notes;
}

void note_transport_limits(const Controller& controller, const Plan& plan,
                           const scenario::Scenario& scenario, runner::Verdict& verdict) {
  if (plan.exercises() && routines_on(controller, scenario) != scenario.routines) {
    verdict.failures.push_back(plain_failure(
        runner::FailureKind::incomplete,
        "the routine suspend did not run, since vhci-hcd refuses it; give another --controller"));
  }
  if (plan.exercises() && controller.is_usbip() && scenario.routines.contains(Routine::reset)) {
    verdict.notes.emplace_back(
        "the driver sees the reset, but vhci-hcd does not pass it on to the camera; --controller "
        "gives a real host controller");
  }
  if (!controller.is_usbip()) {
    verdict.notes.push_back(fmt::format(
        "this run may not repeat exactly: QEMU's {} goes by wall time", controller.name));
  }
  constexpr std::size_t most_notes = 20;
  std::size_t count = 0;
  for (const scenario::Entry& entry : scenario.timeline) {
    const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
    const std::string lack = fault != nullptr ? shortfall(controller, *fault) : "";
    if (!lack.empty() && ++count <= most_notes) {
      verdict.notes.push_back(
          fmt::format("the fault {} (line {}): {}", fault->type->name, entry.line, lack));
    }
  }
}

}  // namespace ovcam::vm
