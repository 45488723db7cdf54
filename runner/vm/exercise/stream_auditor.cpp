#include "runner/vm/exercise/stream_auditor.hpp"

#include <algorithm>

namespace ovcam::vm {

void StreamAuditor::take(ExerciseMessage& message) {
  using enum ExerciseMessage::Type;
  if (message.type == stream_begins) {
    record_ = {.device = message.record.device, .phase = message.record.phase};
    audit_.emplace(record_);
  } else if (!audit_) {
    return;
  } else if (message.type == frame) {
    audit_->add_frame(std::move(message.frame));
  } else if (message.type == pause) {
    audit_->add_pause();
  } else if (message.type == silence) {
    audit_->add_silence(patience_);
  } else if (message.type == failed_call) {
    audit_->add_failed_call(message.text);
  } else if (message.type == no_device) {
    audit_->add_absence();
  } else if (message.type == stream_ends) {
    std::ranges::move(message.record.samples, std::back_inserter(record_.samples));
    record_.untried = std::move(message.record.untried);
    audit_->finish();
    audit_.reset();
  }
}

}  // namespace ovcam::vm
