// One run of one scenario, and what a search learns from it.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "runner/verdict/verdict.hpp"
#include "runner/vm/link/orders.hpp"
#include "scenario/scenario.hpp"

namespace ovcam::hunt {

/// The control requests of one part of a run, by their numbers from 1.
struct RequestPhase {
  /// "probe", "start", "control change", "stop", "restart", or another call of the exercise.
  std::string name;
  std::int64_t first = 1;
  std::int64_t last = 0;
};

/// Arms a fault just before the request of that number.
[[nodiscard]] inline scenario::Trigger before_request(std::int64_t number) {
  return number > 1 ? scenario::Trigger(scenario::AtRequests{number - 1}) : scenario::AtAttach{};
}

/// How far a run got, and so where a fault can strike it.
struct RunShape {
  /// In their order. None is empty.
  std::vector<RequestPhase> phases;
  std::int64_t frames = 0;
  /// Those that the driver used.
  std::vector<faults::RegisterRef> registers;

  [[nodiscard]] std::int64_t requests() const { return phases.empty() ? 0 : phases.back().last; }
};

/// The control request that a fault struck first.
struct StruckRequest {
  /// "read", "write", or a standard request's name.
  std::string name;
  /// Such as "0x40 SCCB_CTL". Empty if it is for none.
  std::string target;
};

struct Trial {
  runner::Verdict verdict;
  std::string kernel_log;
  /// For each entry of the timeline: whether it is a fault that struck.
  std::vector<bool> struck;
  /// The names of those faults.
  std::set<std::string> struck_names;
  std::optional<StruckRequest> struck_request;
  /// A digest of each thing that happened, in the camera, the kernel or the application.
  std::set<std::uint64_t> features;
  RunShape shape;
  /// The command found a driver on every camera.
  bool had_device = true;
  /// One of the exercise's calls failed.
  bool had_failed_call = false;
  std::vector<vm::GuestFile> coverage;
};

/// A step or a call of the exercise that takes longer than `patience` counts as a hang. Without it,
/// the limits are those of `ovcam vm`. Throws InputError if no guest can be set up.
using RunTrial = std::function<Trial(const scenario::Scenario& scenario,
                                     std::optional<std::chrono::milliseconds> patience)>;

}  // namespace ovcam::hunt
