#include "runner/hunt/entry_generator.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace ovcam::hunt {

using faults::FaultSpec;
using faults::FaultType;
using faults::ParameterType;
using std::chrono::milliseconds;

scenario::Entry EntryGenerator::plain(const FaultType& type, bool brief) {
  FaultSpec fault{&type};
  if (brief || must_end(type)) {
    fault.count = brief ? 1 : 8;
  }
  return {trigger_for(type), fault};
}

scenario::Entry EntryGenerator::varied(const FaultType& type) {
  FaultSpec fault{.type = &type, .seed = random_.below(1000)};
  choose_ending(fault);
  choose_arguments(fault, 0.6);
  return {trigger_for(type), fault};
}

scenario::Entry EntryGenerator::mild(const FaultType& type) {
  FaultSpec fault{
      .type = &type, .count = pick(random_, std::array{1, 1, 2, 3}), .seed = random_.below(1000)};
  choose_arguments(fault, 0.5);
  return {stream_trigger(), fault};
}

void EntryGenerator::mutate(scenario::Entry& entry) {
  auto& fault = std::get<FaultSpec>(entry.action);
  const std::int64_t step = pick(random_, std::array{-4, -2, -1, 1, 2, 4});
  const std::uint32_t choice = random_.below(4);
  if (choice == 0) {
    choose_ending(fault);
  } else if (choice == 1 && !fault.type->parameters.empty()) {
    choose_arguments(fault, 1.0 / static_cast<double>(fault.type->parameters.size()));
  } else if (auto* at = std::get_if<scenario::AtRequests>(&entry.at); at && choice == 2) {
    at->requests = std::max<std::int64_t>(at->requests + step, 1);
  } else {
    entry.at = trigger_for(*fault.type);
  }
}

scenario::Trigger EntryGenerator::trigger_for(const FaultType& type) {
  const bool is_of_stream = type.time_base == faults::TimeBase::stream;
  if (chance(random_, is_of_stream ? 0.9 : is_transient_ ? 0.6 : 0.15)) {
    return stream_trigger();
  }
  if (chance(random_, 0.15)) {
    return scenario::AtAttach{};
  }
  if (chance(random_, 0.1) && !shape_.registers.empty()) {
    return scenario::AtWrite{pick(random_, shape_.registers)};
  }
  return request_trigger();
}

scenario::Trigger EntryGenerator::stream_trigger() {
  if (shape_.frames == 0) {
    return request_trigger();  // no frame would ever come
  }
  // The early frames leave time for the consequences.
  const std::int64_t last = shape_.frames - 1;
  const std::int64_t frame = random_.below(1 + (chance(random_, 0.7) ? 2 * last / 3 : last));
  return chance(random_, 0.75) ? scenario::Trigger(scenario::AtFrame{frame})
                               : scenario::AfterFrame{frame};
}

/// A phase of three requests is as likely as one of three hundred.
scenario::Trigger EntryGenerator::request_trigger() {
  if (shape_.phases.empty()) {
    return scenario::AtAttach{};
  }
  const RequestPhase& phase = shape_.phases.at(
      chance(random_, 0.4) ? random_.below(std::min<std::uint32_t>(shape_.phases.size(), 2))
                           : random_.below(shape_.phases.size()));
  const std::int64_t span = phase.last - phase.first;
  const std::int64_t from_end = number_between(0, span);
  return before_request(chance(random_, 0.5) ? phase.first + random_.below(span + 1)
                                             : phase.last - from_end);
}

void EntryGenerator::choose_ending(FaultSpec& fault) {
  fault.count.reset();
  fault.duration.reset();
  fault.probability = chance(random_, 0.12) ? pick(random_, std::array{0.02, 0.1, 0.5}) : 1;
  const std::uint32_t choice = random_.below(must_end(*fault.type) ? 8 : 10);
  if (choice < 6) {
    fault.count = choice < 3 && fault.probability == 1 ? 1 : number_between(2, 64);
  } else if (choice < 8) {
    fault.duration = milliseconds(pick(random_, std::array{10, 50, 200, 700}));
  }
}

void EntryGenerator::choose_arguments(FaultSpec& fault, double probability) {
  constexpr int tries = 30;
  for (int attempt = 0; attempt < tries; ++attempt) {
    FaultSpec changed = fault;
    for (const faults::Parameter& parameter : fault.type->parameters) {
      // A fault that is for one register seldom strikes.
      const double share = parameter.type == ParameterType::bridge_register ? 0.4 : 1;
      if (!chance(random_, probability * share)) {
        continue;
      }
      if (std::optional<faults::Argument> argument = argument_for(parameter)) {
        changed.arguments[parameter.name] = std::move(*argument);
      }
    }
    if (changed.problem().empty()) {
      fault = std::move(changed);
      return;
    }
  }
}

std::optional<faults::Argument> EntryGenerator::argument_for(const faults::Parameter& parameter) {
  // Longer waits would show nothing more, and an application is right to give up on them.
  constexpr std::int64_t longest_ms = 1000;
  switch (parameter.type) {
    case ParameterType::integer:
      return number_between(parameter.lowest, parameter.highest);
    case ParameterType::flag:
      return chance(random_, 0.5);
    case ParameterType::duration:
      return milliseconds(number_between(
          parameter.lowest, std::clamp(longest_ms, parameter.lowest, parameter.highest)));
    case ParameterType::choice:
      return std::string(pick(random_, parameter.choices));
    case ParameterType::bytes: {
      Bytes bytes(chance(random_, 0.8)
                      ? std::min(parameter.lowest + random_.below(2), parameter.highest)
                      : number_between(parameter.lowest, parameter.highest));
      std::ranges::generate(bytes, [this] { return number_between(0, UINT8_MAX); });
      return bytes;
    }
    case ParameterType::bridge_register:
    case ParameterType::any_register:
      break;
  }
  std::vector<faults::RegisterRef> registers = shape_.registers;
  std::erase_if(registers, [&parameter](faults::RegisterRef one) {
    return parameter.type == ParameterType::bridge_register &&
           one.chip != faults::RegisterOwner::bridge;
  });
  return registers.empty() ? std::nullopt
                           : std::optional<faults::Argument>(pick(random_, registers));
}

/// The ends of the range, small numbers, powers of two and their neighbours, or any.
std::int64_t EntryGenerator::number_between(std::int64_t lowest, std::int64_t highest) {
  const auto span = static_cast<std::uint64_t>(highest - lowest);
  const std::int64_t power =
      std::int64_t{1} << random_.below(std::bit_width(static_cast<std::uint64_t>(highest)) + 1);
  const auto any = static_cast<std::int64_t>(random_.next() % (span + 1));
  const std::array<std::int64_t, 10> choices = {lowest,
                                                highest,
                                                lowest + 1,
                                                lowest + random_.below(12),
                                                lowest + random_.below(12),
                                                power,
                                                power + (chance(random_, 0.5) ? 1 : -1),
                                                power + any % power,
                                                lowest + any,
                                                lowest + any};
  const std::int64_t number = pick(random_, choices);
  return number >= lowest && number <= highest ? number : lowest + any;
}

/// A camera that stays away for good leaves nothing to try.
bool EntryGenerator::must_end(const FaultType& type) const {
  return is_transient_ || type.time_base == faults::TimeBase::wall;
}

}  // namespace ovcam::hunt
