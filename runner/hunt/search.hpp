// Chooses the scenarios of a hunt, and keeps those that showed something new.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "runner/hunt/entry_generator.hpp"

namespace ovcam::hunt {

/// The names of a scenario's routines and faults.
[[nodiscard]] std::set<std::string> ingredients_of(const scenario::Scenario& scenario);

struct SearchSpace {
  /// Every case starts from it. It has no fault.
  scenario::Scenario base;
  /// The faults of the user's scenario. They make the first case, and a part of many others.
  std::vector<scenario::Entry> given;
  RunShape shape;
  /// Those that a case may add. None with the user's own command.
  std::vector<scenario::Routine> routines;
  /// Every fault ends by itself, so that an application should survive it.
  bool is_transient = false;
  std::uint64_t seed = 0;
  /// From 1. Shards get different cases.
  std::size_t shard = 1;
  std::size_t shards = 1;
};

/// What a search has learnt, which a resumed one starts from.
struct SearchMemory {
  struct Kept {
    /// A scenario's text.
    std::string scenario;
    RunShape shape;
  };

  std::uint64_t proposals = 0;
  std::set<std::uint64_t> features;
  /// The pairs of faults, and the classes of their values, that a run has had.
  std::set<std::uint64_t> combinations;
  std::vector<Kept> corpus;
};

class Search {
 public:
  static constexpr std::size_t most_kept = 400;
  static constexpr std::size_t most_features = 200'000;

  /// `memory` must outlive it.
  Search(SearchSpace space, SearchMemory& memory);

  /// `waste` gives the probability that a scenario would only show a known finding again.
  [[nodiscard]] scenario::Scenario propose(
      const std::function<double(const scenario::Scenario&)>& waste);
  void learn(const scenario::Scenario& scenario, const Trial& trial);

 private:
  [[nodiscard]] scenario::Scenario generate(Random& random, std::uint64_t number);
  [[nodiscard]] scenario::Scenario start(Random& random, double routine_probability) const;
  [[nodiscard]] scenario::Scenario few_faults(Random& random) const;
  [[nodiscard]] scenario::Scenario many_faults(Random& random) const;
  [[nodiscard]] scenario::Scenario mutation(Random& random) const;
  void add_routine(Random& random, scenario::Scenario& scenario) const;

  SearchSpace space_;
  SearchMemory& memory_;
  /// Those that every camera can have, in the seed's order.
  std::vector<const faults::FaultType*> faults_;
  /// The numbers of the clean run's requests, in the order in which cases fail them.
  std::vector<std::int64_t> requests_;
};

}  // namespace ovcam::hunt
