// The exercise's connection to its monitor, which knows the camera's own time and state.
#pragma once

#include <optional>
#include <string_view>

#include "runner/vm/exercise/messages.hpp"
#include "runner/vm/exercise/stream_auditor.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// Outside `ovcam vm` there is no monitor. This audits the streams itself then, and its waits
/// go by the wall clock.
class HostLink {
 public:
  /// With `connects`, it throws InputError anywhere but in a guest.
  explicit HostLink(bool connects);
  HostLink(const HostLink&) = delete;
  HostLink& operator=(const HostLink&) = delete;

  explicit operator bool() const { return static_cast<bool>(socket_); }

  /// The messages that follow are of this step.
  void begin_step(int device, StreamRecord::Phase phase);
  void note_call(std::string_view call);
  /// False if the stream has stopped.
  [[nodiscard]] bool wait_for_frame(const FileDescriptor& video);
  /// Nothing without a monitor. That has taken every earlier message by the time it returns.
  std::optional<CameraState> camera_state();

  // One stream. See StreamAudit.
  void begin_stream();
  void add_frame(VideoFrame frame);
  void add_pause();
  void add_silence();
  void add_absence();
  void add_failed_call(const std::string& text);
  /// `record` has only what the controls have added. With a monitor, the result has no samples.
  [[nodiscard]] StreamRecord end_stream(StreamRecord record);
  /// The last stream that has ended counts.
  void keep_record();

 private:
  void send(ExerciseMessage message);
  [[nodiscard]] std::optional<MonitorAnswer> await_answer() const;

  StreamAuditor auditor_;
  FileDescriptor socket_;
  int device_ = 0;
  StreamRecord::Phase phase_ = StreamRecord::Phase::first;
  std::uint32_t last_number_ = 0;
};

}  // namespace ovcam::vm
