#include "runner/hunt/shrinker.hpp"

#include <algorithm>
#include <set>

#include "runner/hunt/scenario_text.hpp"

namespace ovcam::hunt {
namespace {

class Shrinker {
 public:
  using Scenario = scenario::Scenario;

  Shrinker(Scenario scenario, const ShrinkOptions& options)
      : best_(std::move(scenario)), options_(options), tried_{commented_scenario(best_)} {}

  Scenario run() {
    remove_idle_faults();
    remove_entries();
    simplify_setting();
    for (std::size_t at = 0; at < best_.timeline.size() && has_budget(); ++at) {
      simplify_fault(at);
      advance_trigger(at);
    }
    for (std::size_t at = 0; at < best_.timeline.size() && has_budget(); ++at) {
      lower_numbers(at);
    }
    remove_entries();  // a plainer entry may have made another needless
    return std::move(best_);
  }

 private:
  [[nodiscard]] bool has_budget() const { return runs_ < options_.budget; }

  /// Keeps the change if the scenario is valid with it, and still fails.
  bool attempt(const std::function<void(Scenario&)>& change) {
    Scenario changed = best_;
    change(changed);
    if (!has_budget() || !tried_.insert(commented_scenario(changed)).second) {
      return false;
    }
    std::optional<Scenario> candidate = as_read(changed);
    runs_ += candidate ? 1 : 0;
    if (!candidate || !options_.still_fails(*candidate)) {
      return false;
    }
    best_ = std::move(*candidate);
    return true;
  }

  [[nodiscard]] const faults::FaultSpec* fault_at(std::size_t at) const {
    return std::get_if<faults::FaultSpec>(&best_.timeline[at].action);
  }

  bool attempt_on_fault(std::size_t at, const std::function<void(faults::FaultSpec&)>& change) {
    return attempt(
        [&](Scenario& one) { change(std::get<faults::FaultSpec>(one.timeline[at].action)); });
  }

  void remove_idle_faults() {
    attempt([this](Scenario& one) {
      one.timeline.clear();
      for (std::size_t at = 0; at < best_.timeline.size(); ++at) {
        if (at >= options_.struck.size() || options_.struck[at] || fault_at(at) == nullptr) {
          one.timeline.push_back(best_.timeline[at]);
        }
      }
    });
  }

  /// Halves at first, and at last single entries.
  void remove_entries() {
    for (std::size_t length = best_.timeline.size(); length > 0 && has_budget();) {
      length = (length + 1) / 2;
      for (std::size_t at = 0; at < best_.timeline.size() && has_budget();) {
        const bool is_removed = attempt([&](Scenario& one) {
          const auto first = one.timeline.begin() + static_cast<std::ptrdiff_t>(at);
          one.timeline.erase(first,
                             first + std::min<std::ptrdiff_t>(one.timeline.end() - first,
                                                              static_cast<std::ptrdiff_t>(length)));
        });
        at += is_removed ? 0 : length;
      }
      length = length == 1 ? 0 : length;
    }
  }

  void simplify_setting() {
    attempt([](Scenario& one) { one.routines.clear(); });
    for (const scenario::Routine routine : std::set(best_.routines)) {
      attempt([routine](Scenario& one) { one.routines.erase(routine); });
    }
    attempt([](Scenario& one) { one.seed = 0; });
    for (int camera = 0; camera < best_.cameras && best_.cameras > 1; ++camera) {
      attempt([camera](Scenario& one) {
        one = one.for_camera(camera);
        one.cameras = 1;
        one.camera_list.clear();
        std::ranges::for_each(one.timeline, [](scenario::Entry& entry) { entry.camera.reset(); });
      });
    }
    attempt([](Scenario& one) {
      const auto stamp = one.scene.stamp;
      one.scene = Scenario().scene;
      one.scene.stamp = stamp;
    });
  }

  void simplify_fault(std::size_t at) {
    if (fault_at(at) == nullptr) {
      return;
    }
    const auto strike_once = [](faults::FaultSpec& fault) {
      fault = {.type = fault.type, .count = 1, .seed = fault.seed, .arguments = fault.arguments};
    };
    const auto use_defaults = [](faults::FaultSpec& fault) {
      fault.arguments.clear();
      fault.seed.reset();
    };
    if (!attempt_on_fault(at, strike_once)) {
      attempt_on_fault(at, [](faults::FaultSpec& fault) { fault.probability = 1; });
    }
    if (attempt_on_fault(at, use_defaults)) {
      return;
    }
    for (const auto& argument : std::map(fault_at(at)->arguments)) {
      attempt_on_fault(at,
                       [&](faults::FaultSpec& fault) { fault.arguments.erase(argument.first); });
    }
    attempt_on_fault(at, [](faults::FaultSpec& fault) { fault.seed.reset(); });
  }

  /// `set` puts a number from `lowest` to `value` into a scenario. Each run halves the range.
  void lower(std::int64_t lowest, std::int64_t value,
             const std::function<void(Scenario&, std::int64_t)>& set, int most_runs) {
    for (std::int64_t next = lowest; lowest < value && most_runs-- > 0;
         next = lowest + (value - lowest) / 2) {
      if (attempt([&](Scenario& one) { set(one, next); })) {
        value = next;
      } else {
        lowest = next + 1;
      }
    }
  }

  void advance_trigger(std::size_t at) {
    const auto earlier = [&](std::int64_t lowest, std::int64_t value, const auto& trigger_at) {
      lower(
          lowest, value,
          [&](Scenario& one, std::int64_t next) { one.timeline[at].at = trigger_at(next); }, 3);
    };
    if (attempt([at](Scenario& one) { one.timeline[at].at = scenario::AtAttach{}; })) {
      return;
    }
    const scenario::Trigger trigger = best_.timeline[at].at;
    if (const auto* frame = std::get_if<scenario::AtFrame>(&trigger)) {
      earlier(0, frame->frame, [](std::int64_t next) { return scenario::AtFrame{next}; });
    } else if (const auto* after = std::get_if<scenario::AfterFrame>(&trigger)) {
      earlier(0, after->frame, [](std::int64_t next) { return scenario::AfterFrame{next}; });
    } else if (const auto* served = std::get_if<scenario::AtRequests>(&trigger)) {
      earlier(served->requests / 2 + 1, served->requests,
              [](std::int64_t next) { return scenario::AtRequests{next}; });
    } else if (const auto* time = std::get_if<scenario::AtTime>(&trigger)) {
      constexpr std::chrono::milliseconds step{100};
      earlier(1, time->time / step,
              [step](std::int64_t next) { return scenario::AtTime{next * step}; });
    }
  }

  void lower_numbers(std::size_t at) {
    constexpr int most_runs = 5;
    if (fault_at(at) == nullptr) {
      return;
    }
    const auto fault_in = [at](Scenario& one) -> faults::FaultSpec& {
      return std::get<faults::FaultSpec>(one.timeline[at].action);
    };
    const faults::FaultSpec fault = *fault_at(at);
    lower(
        1, fault.count.value_or(1),
        [&](Scenario& one, std::int64_t next) { fault_in(one).count = next; }, most_runs);
    for (const auto& argument : fault.arguments) {
      if (const auto* number = std::get_if<std::int64_t>(&argument.second)) {
        lower(
            fault.type->find_parameter(argument.first)->lowest, *number,
            [&](Scenario& one, std::int64_t next) {
              fault_in(one).arguments[argument.first] = next;
            },
            most_runs);
      }
    }
  }

  Scenario best_;
  const ShrinkOptions& options_;
  std::set<std::string> tried_;
  int runs_ = 0;
};

}  // namespace

scenario::Scenario shrink(scenario::Scenario scenario, const ShrinkOptions& options) {
  return Shrinker(std::move(scenario), options).run();
}

}  // namespace ovcam::hunt
