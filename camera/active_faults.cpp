#include "camera/active_faults.hpp"

namespace ovcam::camera {
namespace {

std::optional<std::int64_t> count_of(const faults::FaultSpec& spec) {
  const bool bare = !spec.count && !spec.duration && !spec.until && spec.probability >= 1;
  return bare && spec.type->default_count > 0 ? spec.type->default_count : spec.count;
}

}  // namespace

ActiveFaults::ActiveFaults(faults::Hardware hardware, Timers& timers, std::uint64_t seed,
                           int camera)
    : hardware_(hardware), timers_(timers), seed_(seed), camera_(camera) {}

void ActiveFaults::start(const faults::FaultSpec& spec, std::size_t index, int line,
                         TimeBase base) {
  const Key key{spec.type, started_++};
  Running& running = running_
                         .emplace(key, Running{spec, index, line, key.second, count_of(spec),
                                               sequence(spec, index, 0), outcomes_[index]})
                         .first->second;
  running.fault = spec.type->make({spec, hardware_, sequence(spec, index, 1),
                                   [this, &running] { return strike(running); },
                                   [this, &running] { end(running); }});
  for (emulator::AnySeam* seam : seams_) {
    seam->offer(*running.fault);
  }
  if (spec.duration) {
    timers_.add(base, *spec.duration, [this, key] {
      if (const auto found = running_.find(key); found != running_.end()) {
        end(found->second);
      }
    });
  }
  announce(running, "start");
  running.fault->start();
}

void ActiveFaults::clear(const faults::FaultType* type) {
  auto next = type != nullptr ? running_.lower_bound({type, 0}) : running_.begin();
  for (; next != running_.end() && (type == nullptr || next->first.first == type); ++next) {
    end(next->second);
  }
  sweep();
}

void ActiveFaults::end_at(faults::Until event) {
  for (auto& [key, running] : running_) {
    if (running.spec.until == event) {
      end(running);
    }
  }
  sweep();
}

void ActiveFaults::sweep() {
  std::erase_if(ended_, [this](const Key& key) {
    const Running& running = running_.at(key);
    if (running.fault->unfinished()) {
      return false;
    }
    for (emulator::AnySeam* seam : seams_) {
      seam->withdraw(*running.fault);
    }
    running.fault->stop();
    announce(running, "end");
    running_.erase(key);
    return true;
  });
}

std::unique_ptr<faults::Fault> ActiveFaults::make_inactive(const faults::FaultSpec& spec) const {
  return spec.type->make({spec, hardware_, Random(seed_), [] { return false; }, [] {}});
}

std::vector<std::size_t> ActiveFaults::active() const {
  std::vector<std::size_t> indexes;
  for (const auto& [key, running] : running_) {
    if (running.outcome.active) {
      indexes.push_back(running.index);
    }
  }
  std::ranges::sort(indexes);
  return indexes;
}

/// Each entry has two sequences of the seed, well away from those of the scene and the sensor.
Random ActiveFaults::sequence(const faults::FaultSpec& spec, std::size_t index,
                              unsigned which) const {
  constexpr std::uint64_t first_stream = std::uint64_t{0xfa} << 56;
  return Random(spec.seed.value_or(seed_) + camera_,
                first_stream + (spec.seed ? 0 : 2 * index) + which);
}

bool ActiveFaults::strike(Running& running) {
  if (!running.outcome.active || running.chance.fraction() >= running.spec.probability) {
    return false;
  }
  if (++running.outcome.strikes == 1) {
    ++fired_;
  }
  announce(running, "strike");
  if (running.outcome.strikes == running.count) {
    end(running);
  }
  return true;
}

void ActiveFaults::end(Running& running) {
  if (std::exchange(running.outcome.active, false)) {
    ended_.emplace_back(running.spec.type, running.order);
  }
}

void ActiveFaults::announce(const Running& running, std::string_view phase) const {
  if (!hardware_.board.events.wanted(emulator::EventKind::fault)) {
    return;
  }
  Target target;
  if (phase == "strike" && describe_target) {
    describe_target(target);
  }
  const std::array<emulator::Detail, 5> details = {
      {{"fault", running.spec.type->name},
       {"phase", phase},
       {"strikes", running.outcome.strikes},
       {"line", running.line},
       {target.key, emulator::DetailGroup{target.details.data(), target.details.size()}}}};
  hardware_.board.events.emit(emulator::EventKind::fault,
                              std::span(details).first(target.key.empty() ? 4 : 5));
}

}  // namespace ovcam::camera
