#include "runner/hunt/search.hpp"

#include <algorithm>
#include <utility>

#include "runner/hunt/digest.hpp"
#include "runner/hunt/scenario_text.hpp"
#include "runner/hunt/sweep.hpp"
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

/// Numbers that a driver is likely to treat alike have the same class.
std::string class_of(const faults::Argument& argument, const faults::Parameter& parameter) {
  constexpr std::int64_t small = 8;
  if (const auto* number = std::get_if<std::int64_t>(&argument)) {
    return *number == parameter.lowest          ? "lowest"
           : *number == parameter.highest       ? "highest"
           : *number < parameter.lowest + small ? "small"
                                                : "other";
  }
  const auto* choice = std::get_if<std::string>(&argument);
  return choice != nullptr ? *choice : "given";
}

/// What a scenario tries, as digests: each class of value of its faults, and each ordered pair of
/// a routine or fault and a later fault.
std::set<std::uint64_t> combinations_in(const Scenario& scenario) {
  std::multimap<std::int64_t, const faults::FaultSpec*> by_frame;
  for (const scenario::Entry& entry : scenario.timeline) {
    if (const auto* fault = std::get_if<faults::FaultSpec>(&entry.action)) {
      by_frame.emplace(frame_of(entry), fault);
    }
  }
  std::set<std::uint64_t> combinations;
  std::vector<std::string> earlier = routine_names_of(scenario);
  for (const auto& [frame, fault] : by_frame) {
    const std::string name(fault->type->name);
    for (const std::string& other : earlier) {
      combinations.insert(digest(other, name));
    }
    for (const auto& [key, argument] : fault->arguments) {
      combinations.insert(digest(name, key, class_of(argument, *fault->type->find_parameter(key))));
    }
    earlier.push_back(name);
  }
  return combinations;
}

Scenario without_unstruck_faults(Scenario scenario, const Trial& trial) {
  std::vector<scenario::Entry> entries = std::exchange(scenario.timeline, {});
  for (std::size_t at = 0; at < entries.size(); ++at) {
    if (trial.struck.at(at) || !is_fault(entries[at])) {
      scenario.timeline.push_back(std::move(entries[at]));
    }
  }
  return scenario;
}

/// Every request once, from each phase in turn. A phase's first and last come before its others.
std::vector<std::int64_t> requests_by_turns(const RunShape& shape, Random& random) {
  std::multimap<std::int64_t, std::int64_t> by_turn;
  for (const RequestPhase& phase : shape.phases) {
    std::vector<std::int64_t> order = {phase.first};
    for (std::int64_t request = phase.last; request > phase.first; --request) {
      order.insert(order.size() == 1 ? order.end() : order.end() - random.below(order.size() - 1),
                   request);
    }
    for (std::int64_t turn = 0; const std::int64_t request : order) {
      by_turn.emplace(turn++, request);
    }
  }
  std::vector<std::int64_t> requests;
  for (const auto& [turn, request] : by_turn) {
    requests.push_back(request);
  }
  return requests;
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
  requests_ = requests_by_turns(space_.shape, random);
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
  // Half of the cases have one fault at first, since what that does needs no explaining later.
  const std::uint64_t turn = number / space_.shards;
  const auto index = [&](std::uint64_t period) {
    return turn / period * space_.shards + number % space_.shards;
  };
  // Chance would seldom fail the very request that leads into one of a driver's error paths.
  if (turn % 6 == 1 && index(6) < requests_.size()) {
    return sweep_scenario(std::move(scenario), {requests_[index(6)]});
  }
  if (turn % 3 == 0) {
    const faults::FaultType& type = *faults_[index(3) % faults_.size()];
    const std::uint64_t round = index(3) / faults_.size();
    EntryGenerator entries(random, space_.shape, space_.is_transient);
    if (round == 0 || round == 2) {
      scenario.timeline.push_back(entries.plain(type, round == 2));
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
  return choice < 0.3                             ? few_faults(random)
         : choice < 0.8 || memory_.corpus.empty() ? many_faults(random)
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

/// Each entry is, of several drafts, the one that adds the most that no run has had yet.
Scenario Search::many_faults(Random& random) const {
  constexpr int drafts = 16;
  Scenario scenario = start(random, 0.3);
  EntryGenerator entries(random, space_.shape, space_.is_transient);
  for (std::uint32_t count = 4 + random.below(5); count > 0; --count) {
    Scenario best;
    for (std::int64_t draft = 0, most = -1; draft < drafts; ++draft) {
      Scenario longer = scenario;
      longer.timeline.push_back(entries.mild(*pick(random, faults_)));
      const std::int64_t untried = std::ranges::count_if(
          combinations_in(longer),
          [this](std::uint64_t one) { return !memory_.combinations.contains(one); });
      if (untried > most) {
        most = untried;
        best = std::move(longer);
      }
    }
    scenario = std::move(best);
  }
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

void Search::learn(const Scenario& scenario, const Trial& trial) {
  std::set<std::uint64_t>& tried = memory_.combinations;
  const Scenario kept = without_unstruck_faults(scenario, trial);
  tried.merge(combinations_in(kept));
  // Some faults never strike in mid-stream, so what has failed to twice counts as tried too.
  for (const std::uint64_t planned : combinations_in(scenario)) {
    if (!tried.contains(planned) && !tried.insert(digest("planned", planned)).second) {
      tried.insert(planned);
    }
  }

  const std::size_t known = memory_.features.size();
  if (known < most_features) {
    memory_.features.insert(trial.features.begin(), trial.features.end());
  }
  // The children of a case that ends its guest would mostly do the same.
  if (memory_.features.size() == known || trial.struck_names.empty() ||
      trial.verdict.grade == runner::Grade::unfinished) {
    return;
  }
  if (memory_.corpus.size() == most_kept) {
    memory_.corpus.erase(memory_.corpus.begin());
  }
  memory_.corpus.push_back({commented_scenario(as_read(kept) ? kept : scenario), trial.shape});
}

}  // namespace ovcam::hunt
