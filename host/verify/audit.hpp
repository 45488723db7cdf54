// Works out from the stamps of a recording what was lost, repeated and damaged.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "picture/stamp.hpp"

namespace ovcam::host::verify {

struct Finding {
  /// "missing", "repeated", "damaged" or "reordered".
  std::string_view kind;
  /// The place in the recording, from 0. For missing frames, that of the one after them.
  std::int64_t frame = 0;
  /// The stamp's number, or the first missing one.
  std::optional<std::uint32_t> number;
  std::int64_t count = 1;
  std::string message;
};

struct AuditResult {
  std::int64_t frames = 0;
  std::int64_t missing = 0;
  std::int64_t repeated = 0;
  std::int64_t damaged = 0;
  /// Frames that came after one with a higher number, and for the first time.
  std::int64_t reordered = 0;
  /// The lowest and highest numbers. Nothing if no frame has a stamp.
  std::optional<std::uint32_t> first;
  std::optional<std::uint32_t> last;
  /// The first few hundred. The counts go on.
  std::vector<Finding> findings;
  std::int64_t findings_left_out = 0;

  [[nodiscard]] bool whole() const {
    return first && missing + repeated + damaged + reordered == 0;
  }
};

/// Its memory does not grow with the recording.
class Audit {
 public:
  static constexpr std::size_t max_findings = 500;

  /// `damage` is what the file itself says is wrong with the frame, if anything.
  void add(const StampReading& stamp, std::string_view damage = {});

  [[nodiscard]] const AuditResult& result() const { return result_; }

 private:
  /// How far back it remembers which numbers it has seen.
  static constexpr std::int64_t memory = 1 << 16;

  void place(std::uint32_t number);
  void advance(std::int64_t position);
  void note(Finding finding);
  [[nodiscard]] std::vector<bool>::reference seen(std::int64_t position);

  AuditResult result_;
  // Positions are numbers that go on counting where the stamp wraps round.
  std::int64_t lowest_ = 0;
  std::int64_t highest_ = 0;
  std::vector<bool> seen_ = std::vector<bool>(memory);
  /// Frames with no readable number since the highest. Each explains one number of the next gap.
  std::int64_t unread_ = 0;
};

}  // namespace ovcam::host::verify
