// What a scenario's `expect` asks of a run, and what a run has seen.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ovcam::scenario {

/// One camera's run so far. The counts carry on from one import to the next.
struct Tally {
  std::int64_t frames_sent = 0;
  std::int64_t frames_skipped = 0;
  std::int64_t transfers = 0;
  std::int64_t control_transfers = 0;
  std::int64_t stream_transfers = 0;
  std::int64_t attaches = 0;
  std::int64_t faults_fired = 0;
  std::int64_t driver_mistakes = 0;
  bool stream_stopped = true;
  bool led_off = true;
};

struct CountKey {
  std::string_view name;
  std::string_view summary;
  std::int64_t Tally::* seen;
};
struct FlagKey {
  std::string_view name;
  std::string_view summary;
  bool Tally::* seen;
};

/// The keys of `expect` beside `registers`, `sensor_registers` and `kernel_log`.
[[nodiscard]] std::span<const CountKey> count_keys();
[[nodiscard]] std::span<const FlagKey> flag_keys();

/// `frames_sent: 60` (min and max alike), or `frames_sent: {min: 60, max: 70}` with either or both.
struct CountExpectation {
  const CountKey* key = nullptr;
  std::optional<std::int64_t> min;
  std::optional<std::int64_t> max;
};

/// `led_off: true`
struct FlagExpectation {
  const FlagKey* key = nullptr;
  bool value = true;
};

/// `kernel_log: {matches: [PATTERN...], never: [PATTERN...]}`; one pattern needs no list.
/// Patterns are POSIX extended regular expressions, searched for in each line.
struct KernelLogExpectation {
  std::vector<std::string> matches;
  std::vector<std::string> never;

  [[nodiscard]] bool empty() const { return matches.empty() && never.empty(); }
};

struct Expectations {
  std::vector<CountExpectation> counts;
  std::vector<FlagExpectation> flags;
  /// `registers: {0x78: 0x07}` and `sensor_registers: {0x12: 0x24}`: values at the end, by address.
  std::map<std::uint8_t, std::uint8_t> registers;
  std::map<std::uint8_t, std::uint8_t> sensor_registers;
  /// Only `ovcam vm` can judge it.
  KernelLogExpectation kernel_log;
  /// Only the exercise can judge these. With them, a fault excuses less.
  bool reports_errors = false;
  bool recovers = false;

  [[nodiscard]] bool empty() const {
    return counts.empty() && flags.empty() && registers.empty() && sensor_registers.empty() &&
           kernel_log.empty() && !judges_exercise();
  }
  [[nodiscard]] bool judges_exercise() const { return reports_errors || recovers; }
};

}  // namespace ovcam::scenario
