// Tells a frozen guest from one that is only slow, because the host gives it little time.
#pragma once

#include <chrono>
#include <optional>

#include <sys/types.h>

namespace ovcam::vm {

/// The guest's agent sends a heartbeat every second, at the highest priority. The guest is frozen
/// once it has missed them for `limit` of the time in which it could have sent one.
class FreezeDetector {
 public:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::seconds limit{10};
  /// observe() wants to be called this often.
  static constexpr std::chrono::milliseconds interval{250};

  /// Of the QEMU process.
  struct Sample {
    Clock::time_point time;
    std::chrono::nanoseconds processor_time{0};
    /// No thread runs, waits for a processor or a disk, or is stopped.
    bool is_idle = false;
  };
  [[nodiscard]] static Sample sample(pid_t process);

  /// Nothing counts before the first.
  void note_heartbeat();
  [[nodiscard]] bool wants_sample(Clock::time_point now) const;
  void observe(const Sample& now);

  [[nodiscard]] bool is_frozen() const { return missed_ >= limit; }

 private:
  bool has_begun_ = false;
  std::optional<Sample> last_;
  std::chrono::nanoseconds missed_{0};
};

}  // namespace ovcam::vm
