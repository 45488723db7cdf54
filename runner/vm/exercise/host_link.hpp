// The exercise's connection to its monitor, which knows the camera's own time and state.
#pragma once

#include <optional>
#include <string_view>

#include "runner/vm/exercise/messages.hpp"
#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// Outside `ovcam vm` there is no monitor. Nothing is sent then, and waits go by the wall clock.
class HostLink {
 public:
  HostLink() = default;
  /// Throws InputError anywhere but in a guest.
  [[nodiscard]] static HostLink connect();

  explicit operator bool() const { return static_cast<bool>(socket_); }

  /// The messages that follow are of this stream.
  void begin_stream(int device, StreamRecord::Phase phase);
  void note_call(std::string_view call);
  /// False if the stream has stopped.
  [[nodiscard]] bool wait_for_frame(const FileDescriptor& video);
  /// Nothing without a monitor. That has taken every earlier message by the time it returns.
  std::optional<CameraState> camera_state();
  void send_record(StreamRecord record);

 private:
  void send(ExerciseMessage::Type type, std::string_view call = {});

  FileDescriptor socket_;
  int device_ = 0;
  StreamRecord::Phase phase_ = StreamRecord::Phase::first;
  std::uint32_t last_number_ = 0;
};

}  // namespace ovcam::vm
