// Audits one stream after another from the exercise's messages, on whichever side has the time.
#pragma once

#include <optional>

#include "runner/vm/exercise/messages.hpp"
#include "runner/vm/exercise/stream_audit.hpp"

namespace ovcam::vm {

class StreamAuditor {
 public:
  explicit StreamAuditor(std::chrono::seconds patience = frame_patience) : patience_(patience) {}
  StreamAuditor(const StreamAuditor&) = delete;
  StreamAuditor& operator=(const StreamAuditor&) = delete;

  /// It ignores those that are not of a stream's audit.
  void take(ExerciseMessage& message);
  /// Of the last stream that has ended.
  [[nodiscard]] StreamRecord& record() { return record_; }

 private:
  std::chrono::seconds patience_;
  StreamRecord record_;
  std::optional<StreamAudit> audit_;
};

}  // namespace ovcam::vm
