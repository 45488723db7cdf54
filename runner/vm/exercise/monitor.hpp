// The host's end of the exercise. It audits the streams, notes what each call met in the camera,
// and lets the camera skip the time in which the exercise would only wait.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "runner/rig.hpp"
#include "runner/vm/exercise/stream_auditor.hpp"
#include "runner/vm/link/tunnel.hpp"

namespace ovcam::vm {

/// The camera as one of the exercise's calls began.
struct CallMark {
  int device = 0;
  StreamRecord::Phase phase = StreamRecord::Phase::first;
  std::string call;
  /// The control requests that it had served.
  std::int64_t requests = 0;
  std::vector<camera::FaultReport> faults;
};

struct ExerciseLog {
  std::vector<StreamRecord> streams;
  std::vector<CallMark> calls;
};

class ExerciseMonitor {
 public:
  /// With a `speed`, the cameras keep to it and skip nothing. The rig must outlive it.
  ExerciseMonitor(runner::Rig& rig, std::optional<double> speed);

  /// For the exercise's connection, which must end before this object does.
  [[nodiscard]] Tunnel::End accept();
  [[nodiscard]] ExerciseLog take_log();
  /// The time of its last message, or the present while it waits for a frame.
  [[nodiscard]] WallTime last_sign_of_life();

 private:
  class Reader;
  struct Wait {
    int device = 0;
    std::uint32_t number = 0;
    CameraState start;
    WallTime deadline;
  };

  void take(ExerciseMessage message);
  void end_wait();
  void watch_waits(const std::stop_token& stop);
  [[nodiscard]] CameraState state_of(int device) const;

  runner::Rig& rig_;
  std::optional<double> speed_;
  /// Of stream time.
  std::chrono::seconds patience_;
  std::mutex mutex_;
  std::condition_variable_any wait_began_;
  FileDescriptor answers_;
  std::optional<Wait> wait_;
  WallTime last_message_;
  StreamAuditor auditor_{patience_};
  ExerciseLog log_;
  std::jthread watcher_;
};

}  // namespace ovcam::vm
