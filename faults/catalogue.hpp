// Every fault as data. The reader, the schema, `ovcam list`, the manual and the inspector share it.
#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "emulator/board/bridges.hpp"
#include "support/bytes.hpp"

namespace ovcam::faults {

using emulator::Duration;
using emulator::SeamKind;

enum class RegisterOwner : std::uint8_t { bridge, sensor };

/// `0x5f` or a name for the bridge's; `sensor.0x12` or `sensor.NAME` for the sensor's.
struct RegisterRef {
  RegisterOwner chip = RegisterOwner::bridge;
  std::uint8_t address = 0;
  auto operator<=>(const RegisterRef&) const = default;
};

/// Each with the alternative of Argument that holds it.
enum class ParameterType {
  integer,          // std::int64_t, from `lowest` to `highest`
  flag,             // bool
  duration,         // Duration, from `lowest` to `highest` milliseconds
  choice,           // std::string, one of `choices` in their spelling
  bridge_register,  // RegisterRef
  any_register,     // RegisterRef
  bytes,            // Bytes: one byte, or a list of `lowest` to `highest` of them
};
using Argument = std::variant<std::int64_t, bool, Duration, std::string, RegisterRef, Bytes>;

struct Parameter {
  std::string_view name;
  ParameterType type;
  /// Where there is no `fallback`, it also says what happens without the parameter.
  std::string_view help;
  std::optional<Argument> fallback;
  std::int64_t lowest = 0;
  std::int64_t highest = 0;
  std::vector<std::string_view> choices;
};

/// The clock by which a `for` runs out.
enum class TimeBase {
  stream,
  wall,
  /// Stream time if the camera streams as the entry starts. Else that could stand still for good,
  /// as in a probe that fails, and so it is wall time.
  as_at_start,
};

/// What a host can do that cures a fault.
enum class Until { reset, resume, detach };

struct FaultSpec;
class Fault;
struct FaultContext;

struct FaultType {
  std::string_view name;
  /// Where it strikes, such as "control pipe", "packets", "SCCB" or "serial commands".
  std::string_view seam;
  /// What `count` counts, in the plural.
  std::string_view unit;
  std::string_view summary;
  SeamKind needs = SeamKind::board;
  /// None is required, so that every fault works bare.
  std::vector<Parameter> parameters;
  std::unique_ptr<Fault> (*make)(const FaultContext&) = nullptr;
  /// The count of an entry with no `count`, `for` or `probability`. 0 is until `clear`.
  std::int64_t default_count = 0;
  TimeBase time_base = TimeBase::as_at_start;
  /// See FaultSpec::problem().
  std::string (*check)(const FaultSpec&) = nullptr;
  /// The host is given an error, or a status that it should read, so a driver can know of it.
  bool signals_error = false;
  /// The host waits for it in wall time, so a sound driver may be slow under it.
  bool withholds_replies = false;
  /// It changes the camera as it starts, whether or not it ever strikes.
  bool acts_at_start = false;

  /// Null for an unknown name.
  [[nodiscard]] const Parameter* find_parameter(std::string_view parameter) const;
  /// Those that have the seams which it needs, as scenarios spell them.
  [[nodiscard]] std::vector<std::string_view> bridges() const;
  [[nodiscard]] bool applies_to(std::string_view bridge) const;
};

/// In the order of the manual.
[[nodiscard]] std::span<const FaultType> fault_catalogue();
/// Null for an unknown name.
[[nodiscard]] const FaultType* find_fault(std::string_view name);

/// `fault: NAME` and the keys beside it. Of `count`, `for` and `until`, the first to come ends it.
struct FaultSpec {
  const FaultType* type = nullptr;
  /// `count`: how often it strikes, at least 1.
  std::optional<std::int64_t> count;
  /// `for`: above 0.
  std::optional<Duration> duration;
  std::optional<Until> until;
  /// `probability`: from 0 to 1, that it strikes at each chance.
  double probability = 1;
  /// `seed`: its draws depend on this alone, and not on the scenario's seed or its other entries.
  std::optional<std::uint64_t> seed;
  /// Only those that the entry gives. Each key views its Parameter's name.
  std::map<std::string_view, Argument> arguments;

  /// The argument, or else its parameter's fallback.
  template <class Value>
  [[nodiscard]] std::optional<Value> get(std::string_view name) const {
    const Argument* argument = find(name);
    return argument != nullptr ? std::optional(std::get<Value>(*argument)) : std::nullopt;
  }
  /// The same for a parameter that has a fallback.
  template <class Value>
  [[nodiscard]] const Value& value(std::string_view name) const {
    return std::get<Value>(*find(name));
  }
  [[nodiscard]] const Argument* find(std::string_view name) const;

  /// When it strikes depends on the wall time between a serial host's commands.
  [[nodiscard]] bool measures_wall_time() const;
  /// Why arguments that are each valid do not go together, and the way out. Empty if they do.
  [[nodiscard]] std::string problem() const;
};

}  // namespace ovcam::faults
