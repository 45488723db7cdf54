#include "runner/hunt/search.hpp"

#include <algorithm>

#include "runner/hunt/digest.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "scenario/reader/reader.hpp"

namespace ovcam::hunt {
namespace {

using scenario::Scenario;

bool is_fault(const scenario::Entry& entry) {
  return std::holds_alternative<faults::FaultSpec>(entry.action);
}

std::vector<std::string> routine_names_of(const Scenario& scenario) {
  std::vector<std::string> names;
  names.reserve(scenario.routines.size());
  for (const scenario::Routine routine : scenario.routines) {
    names.emplace_back(name_of(routine));
  }
  return names;
}

/// The frame of a trigger in the stream, and 0 for any other.
std::int64_t frame_of(const scenario::Entry& entry) {
  const auto* at = std::get_if<scenario::AtFrame>(&entry.at);
  const auto* after = std::get_if<scenario::AfterFrame>(&entry.at);
  return at != nullptr ? 2 * at->frame : after != nullptr ? 2 * after->frame + 1 : 0;
}

void for_each_pair(const std::vector<std::string>& order, const auto& visit) {
  for (std::size_t later = 0; later < order.size(); ++later) {
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      visit(digest(order[earlier], order[later]));
    }
  }
}

}  // namespace

std::set<std::string> ingredients_of(const Scenario& scenario) {
  const std::vector<std::string> routines = routine_names_of(scenario);
  std::set<std::string> names(routines.begin(), routines.end());
  for (const scenario::Entry& entry : scenario.timeline) {
    if (const auto* fault = std::get_if<faults::FaultSpec>(&entry.action)) {
      names.emplace(fault->type->name);
    }
  }
  return names;
}

Search::Search(SearchSpace space, SearchMemory& memory)
    : space_(std::move(space)), memory_(memory) {
  Random random(space_.seed);
  for (const faults::FaultType& type : faults::fault_catalogue()) {
    if (std::ranges::all_of(space_.base.bridges(), [&type](const emulator::BridgeModel* bridge) {
          return type.applies_to(bridge->name);
        })) {
      faults_.insert(faults_.begin() + random.below(faults_.size() + 1), &type);
    }
  }
}

Scenario Search::propose(const std::function<double(const Scenario&)>& waste) {
  while (true) {
    const std::uint64_t number = memory_.proposals++ * space_.shards + space_.shard - 1;
    Random random(space_.seed, number + 1);
    std::optional<Scenario> scenario = as_read(generate(random, number));
    if (scenario && !chance(random, waste(*scenario))) {
      return std::move(*scenario);
    }
  }
}

Scenario Search::generate(Random& random, std::uint64_t number) {
  Scenario scenario = space_.base;
  if (!space_.given.empty() && number-- == 0) {
    std::ranges::copy(space_.given, std::back_inserter(scenario.timeline));
    return scenario;
  }
  // Every other case at first has one fault, since what that does needs no explaining later.
  if (number / space_.shards % 2 == 0) {
    const std::uint64_t index =
        number / (2 * space_.shards) * space_.shards + number % space_.shards;
    const faults::FaultType& type = *faults_[index % faults_.size()];
    const std::uint64_t round = index / faults_.size();
    EntryGenerator entries(random, space_.shape, space_.is_transient);
    if (round < 2) {
      scenario.timeline.push_back(entries.plain(type, round == 1));
      return scenario;
    }
    // Chance would take long to put each fault into a race, and a race may need a second try.
    if (round < 4 && std::ranges::count(space_.routines, scenario::Routine::threads) > 0) {
      scenario.routines.insert(scenario::Routine::threads);
      scenario.timeline.push_back(entries.mild(type));
      return scenario;
    }
  }
  const double choice = random.fraction();
  return choice < 0.4                              ? few_faults(random)
         : choice < 0.75 || memory_.corpus.empty() ? many_faults(random)
                                                   : mutation(random);
}

Scenario Search::start(Random& random, double routine_probability) const {
  Scenario scenario = space_.base;
  if (chance(random, 0.5)) {
    std::ranges::copy(space_.given, std::back_inserter(scenario.timeline));
  }
  while (chance(random, routine_probability)) {
    add_routine(random, scenario);
    routine_probability /= 2;
  }
  return scenario;
}

void Search::add_routine(Random& random, Scenario& scenario) const {
  if (space_.routines.empty()) {
    return;
  }
  // A suspend needs another guest and real time. Races need many tries.
  const scenario::Routine routine =
      chance(random, 0.25) ? space_.routines.front() : pick(random, space_.routines);
  if (routine != scenario::Routine::suspend || chance(random, 0.25)) {
    scenario.routines.insert(routine);
    scenario.seed = space_.base.seed + random.below(8);  // which varies the threads
  }
}

Scenario Search::few_faults(Random& random) const {
  Scenario scenario = start(random, 0.15);
  EntryGenerator entries(random, space_.shape, space_.is_transient);
  for (int count = pick(random, std::array{1, 2, 2, 3}); count > 0; --count) {
    // A fault with parameters has more to vary.
    const faults::FaultType* type = pick(random, faults_);
    scenario.timeline.push_back(
        entries.varied(type->parameters.empty() ? *pick(random, faults_) : *type));
  }
  return scenario;
}

/// Of several drafts, the one with the most pairs of faults that no run has had yet.
Scenario Search::many_faults(Random& random) const {
  constexpr int drafts = 12;
  const Scenario bare = start(random, 0.3);
  EntryGenerator entries(random, space_.shape, space_.is_transient);
  const std::uint32_t count = 4 + random.below(5);
  std::vector<scenario::Entry> best;
  for (int draft = 0, most = -1; draft < drafts; ++draft) {
    std::vector<scenario::Entry> timeline;
    while (timeline.size() < count) {
      const scenario::Entry entry = entries.mild(*pick(random, faults_));
      timeline.insert(std::ranges::upper_bound(timeline, frame_of(entry), {}, frame_of), entry);
    }
    std::vector<std::string> order = routine_names_of(bare);
    for (const scenario::Entry& entry : timeline) {
      order.emplace_back(std::get<faults::FaultSpec>(entry.action).type->name);
    }
    if (const int untried = untried_pairs(order); untried > most) {
      most = untried;
      best = std::move(timeline);
    }
  }
  Scenario scenario = bare;
  std::ranges::move(best, std::back_inserter(scenario.timeline));
  return scenario;
}

Scenario Search::mutation(Random& random) const {
  constexpr std::size_t most_added = 8;
  // The later ones have shown what is rarer.
  const std::size_t size = memory_.corpus.size();
  const SearchMemory::Kept& parent =
      memory_.corpus[std::max(random.below(size), random.below(size))];
  Scenario scenario = scenario::read_scenario_text(parent.scenario, {});
  std::vector<scenario::Entry>& timeline = scenario.timeline;
  EntryGenerator entries(random, parent.shape, space_.is_transient);
  for (std::uint32_t changes = 1 + random.below(3); changes > 0; --changes) {
    const double choice = random.fraction();
    const auto chosen = timeline.begin() + random.below(timeline.size());
    const bool has_fault = !timeline.empty() && is_fault(*chosen);
    if (choice < 0.5 && has_fault) {
      entries.mutate(*chosen);
    } else if (choice < 0.6 && has_fault && timeline.size() > 1) {
      timeline.erase(chosen);
    } else if (choice < 0.7) {
      add_routine(random, scenario);
    } else if (timeline.size() < space_.base.timeline.size() + space_.given.size() + most_added) {
      timeline.push_back(entries.varied(*pick(random, faults_)));
    }
  }
  return scenario;
}

int Search::untried_pairs(const std::vector<std::string>& order) const {
  int count = 0;
  for_each_pair(order, [&](std::uint64_t pair) { count += memory_.pairs.contains(pair) ? 0 : 1; });
  return count;
}

void Search::learn(const Scenario& scenario, const Trial& trial) {
  std::vector<std::string> order = routine_names_of(scenario);
  std::ranges::copy(trial.strike_order, std::back_inserter(order));
  for_each_pair(order, [this](std::uint64_t pair) { memory_.pairs.insert(pair); });

  const std::size_t known = memory_.features.size();
  if (known < most_features) {
    memory_.features.insert(trial.features.begin(), trial.features.end());
  }
  // The children of a case that ends its guest would mostly do the same.
  if (memory_.features.size() == known || trial.strike_order.empty() ||
      trial.verdict.grade == runner::Grade::unfinished) {
    return;
  }
  Scenario kept = scenario;
  kept.timeline.clear();
  for (std::size_t at = 0; at < scenario.timeline.size(); ++at) {
    if (trial.struck.at(at) || !is_fault(scenario.timeline[at])) {
      kept.timeline.push_back(scenario.timeline[at]);
    }
  }
  if (memory_.corpus.size() == most_kept) {
    memory_.corpus.erase(memory_.corpus.begin());
  }
  memory_.corpus.push_back({commented_scenario(as_read(kept) ? kept : scenario), trial.shape});
}

}  // namespace ovcam::hunt
