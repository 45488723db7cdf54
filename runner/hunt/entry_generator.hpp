// Makes and varies timeline entries, from nothing but the fault catalogue and a run's shape.
#pragma once

#include "runner/hunt/trial.hpp"
#include "support/random.hpp"

namespace ovcam::hunt {

/// The item of a list that is not empty.
template <class List>
[[nodiscard]] const auto& pick(Random& random, const List& list) {
  return *std::next(std::begin(list), random.below(static_cast<std::uint32_t>(std::size(list))));
}

[[nodiscard]] inline bool chance(Random& random, double probability) {
  return random.fraction() < probability;
}

class EntryGenerator {
 public:
  /// With `is_transient`, every fault ends by itself. The first two must outlive it.
  EntryGenerator(Random& random, const RunShape& shape, bool is_transient)
      : random_(random), shape_(shape), is_transient_(is_transient) {}

  /// With the default of each parameter. It is `brief`, or else lasts for as long as it may.
  [[nodiscard]] scenario::Entry plain(const faults::FaultType& type, bool brief);
  /// With boundary values and others.
  [[nodiscard]] scenario::Entry varied(const faults::FaultType& type);
  /// It strikes a few times in mid-stream, so that the run is likely to go on to other faults.
  [[nodiscard]] scenario::Entry mild(const faults::FaultType& type);
  /// Changes one thing about the entry of a fault.
  void mutate(scenario::Entry& entry);

 private:
  [[nodiscard]] scenario::Trigger trigger_for(const faults::FaultType& type);
  [[nodiscard]] scenario::Trigger stream_trigger();
  [[nodiscard]] scenario::Trigger request_trigger();
  void choose_ending(faults::FaultSpec& fault);
  /// Sets each with that probability, to values that go together.
  void choose_arguments(faults::FaultSpec& fault, double probability);
  [[nodiscard]] std::optional<faults::Argument> argument_for(const faults::Parameter& parameter);
  [[nodiscard]] std::int64_t number_between(std::int64_t lowest, std::int64_t highest);
  [[nodiscard]] bool must_end(const faults::FaultType& type) const;

  Random& random_;
  const RunShape& shape_;
  bool is_transient_;
};

}  // namespace ovcam::hunt
